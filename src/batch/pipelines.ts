// The pipelines of wellposed/imaging as problems. Their name and options travel in place of A, and the image as b.
import type { ImageLike, ImagingResult } from '../imaging/types.js';
import { checkArray, checkChoice, checkOptions } from '../runtime/checks.js';
import { invalid, unsupported } from '../runtime/errors.js';
import type { OperatorDescription } from './types.js';

export const PIPELINE = 'pipeline';
export const PIPELINES = ['deblur', 'denoise', 'inpaint', 'reconstruct'] as const;
export type PipelineName = (typeof PIPELINES)[number];

/** The image's data are sent back only if they are not x. */
type Travelling = Omit<ImagingResult, 'image'> & {
  image: Omit<ImagingResult['image'], 'data'> & { data?: Float64Array };
};

export function describePipeline(name: PipelineName, image: ImageLike, options: object): OperatorDescription {
  if (typeof image !== 'object' || image === null || !('data' in image))
    throw invalid('image', 'an object with data and shape', image);
  const { data, ...rest } = image;
  checkArray(data, 'image.data');
  for (const [option, value] of Object.entries(checkOptions(options, name, Object.keys(options ?? {})))) {
    const members =
      typeof value === 'object' && value !== null && !ArrayBuffer.isView(value)
        ? [value.denoise, value.prox, value.apply]
        : [];
    if ([value, ...members].some((member) => typeof member === 'function'))
      throw unsupported(`${option} has code of its own, which cannot be sent with an image`);
  }
  return { format: 'wellposed-operator', version: 1, type: PIPELINE, arguments: [name, rest, options] };
}

/** What a worker makes of that description. */
export class OpenPipeline {
  private constructor(readonly run: (data: Float64Array, limits: object) => Travelling) {}

  static async of({ arguments: [name, rest, options] }: OperatorDescription): Promise<OpenPipeline> {
    const pipeline = (await import('../imaging/index.js'))[checkChoice(name, 'the pipeline', PIPELINES)] as (
      image: ImageLike,
      options: object,
    ) => ImagingResult;
    return new OpenPipeline((data, limits) => {
      const result = pipeline({ ...(rest as ImageLike), data }, { ...(options as object), ...limits });
      return result.image.data === result.x
        ? { ...result, image: { ...result.image, data: undefined } }
        : result;
    });
  }
}

export function arrived(reply: object): ImagingResult {
  const result = reply as Travelling;
  return { ...result, image: { ...result.image, data: result.image.data ?? result.x } };
}
