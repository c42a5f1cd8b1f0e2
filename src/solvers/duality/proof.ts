/** A bound on the objective minus its minimum. */
export interface Proof {
  readonly gap: number;
  /** Its share of the objective, after rounding, and also as if outliers were of ordinary size. */
  readonly error: number;
}

export const NO_PROOF: Proof = { gap: Infinity, error: Infinity };

export function better(first: Proof, second: Proof): Proof {
  return second.error < first.error || (second.error === first.error && second.gap < first.gap)
    ? second
    : first;
}
