export { type DeblurOptions, deblur } from './deblur.js';
export { denoise } from './denoise.js';
export { type InpaintOptions, inpaint } from './inpaint.js';
export { reconstruct } from './tomography/reconstruct.js';
export type { ReconstructOptions, ReconstructResult, ScanOptions } from './tomography/types.js';
export type { ImageLike, ImagingOptions, ImagingResult, RestoreOptions } from './types.js';
