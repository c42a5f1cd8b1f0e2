export { type DeblurOptions, deblur } from './deblur.js';
export { denoise } from './denoise.js';
export { type InpaintOptions, inpaint } from './inpaint.js';
export { type ReconstructOptions, reconstruct } from './tomography/reconstruct.js';
export type { ImageLike, ImagingOptions, ImagingResult } from './types.js';
