// Which options of `solve` go together, as types. The checks at run time are in state.ts and strength.ts.
import type { PenaltyName } from '../functions/types.js';
import type { NoiseOptions } from '../iteration/noise.js';
import type { NoiseRuleName, RuleName } from '../parameter/rules.js';

/** Of the options `All`, only `Own` may be given. */
type Only<All extends string, Own extends All = never> = { [Name in Exclude<All, Own>]?: undefined };

type OfPenalty =
  'weights' | 'basis' | 'regulariser' | 'l1Ratio' | 'groups' | 'boundary' | 'isotropic' | 'prior';

/** The first case names every penalty, so that a variable which holds any of them is accepted. */
type PenaltyChoice =
  | ({ penalty?: Exclude<PenaltyName, 'group'> | object } & Only<OfPenalty>)
  | ({ penalty?: 'l2' } & Only<OfPenalty, 'weights' | 'regulariser'>)
  | ({ penalty: 'l1' | 'elastic-net' } & Only<OfPenalty, 'weights' | 'basis'>)
  | ({ penalty: 'elastic-net' } & Only<OfPenalty, 'weights' | 'basis' | 'l1Ratio'>)
  | ({ penalty: 'group'; groups: unknown } & Only<OfPenalty, 'weights' | 'basis' | 'groups'>)
  | ({ penalty: 'tv' } & Only<OfPenalty, 'boundary' | 'isotropic'>)
  | ({ penalty: 'entropy' } & Only<OfPenalty, 'prior'>);

type LossChoice =
  | { loss: 'huber'; huberThreshold: number; quantile?: undefined }
  | { loss: 'logistic'; huberThreshold?: undefined; quantile?: undefined }
  | { loss: 'quantile'; quantile?: number; huberThreshold?: undefined }
  | {
      loss?: 'squares' | 'l1' | 'poisson';
      huberThreshold?: undefined;
      quantile?: undefined;
    };

type Noise = keyof NoiseOptions;

/** At most one way of giving the noise level. */
type NoiseChoice = Only<Noise, 'noise'> | Only<Noise, 'noiseStd'> | Only<Noise, 'relativeNoise'>;

/** A noise level goes with a rule that uses it, and with no fixed λ. */
type StrengthChoice<Fixed> =
  ({ lambda?: NoiseRuleName } & NoiseChoice) | ({ lambda?: Fixed | RuleName } & Only<Noise>);

/** `Fixed` is the type of a λ that is given. */
export type Combinations<Fixed = number> = PenaltyChoice & LossChoice & StrengthChoice<Fixed>;
