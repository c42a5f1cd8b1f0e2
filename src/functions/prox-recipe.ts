import type { Vector } from '../linalg/vector.js';
import type { Indices } from '../runtime/span.js';

/** In the order of native/solvers/gram-fista.c. */
export const PROX_KINDS = ['entries', 'entropy', 'line', 'ring', 'simplex', 'l1-ball', 'l2-ball'] as const;

/** A prox map as data, for a kernel that runs whole solves. */
export interface ProxRecipe {
  readonly kind: (typeof PROX_KINDS)[number];
  /** The factors of an elastic net on the entries. */
  readonly l1?: number;
  readonly l2?: number;
  /** Those of the entries, or entropy's prior. */
  readonly weights?: Vector;
  /** A flat prior, a total or a radius. */
  readonly level?: number;
  /** With these, the map acts on the norms of groups. */
  readonly groups?: { readonly count: number; readonly labels: Indices };
  readonly box?: {
    readonly lower: number | Vector;
    readonly upper: number | Vector;
    readonly isFirst?: boolean;
  };
}
