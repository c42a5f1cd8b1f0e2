// Student's t distribution, through the continued fraction of the incomplete beta function.

/** With more degrees of freedom it is the normal distribution to eight digits. */
const MOST_FREEDOM = 1e9;
const MOST_TERMS = 1e5;

/** log(Γ(a + ½) / Γ(a)) */
function logGammaRatio(a: number): number {
  if (a < 30) return logGammaRatio(a + 1) - Math.log1p(0.5 / a);
  return Math.log(a) / 2 - 1 / (8 * a) + 1 / (192 * a ** 3) - 1 / (640 * a ** 5);
}

/** I(x; a, b) over xᵃ (1 − x)ᵇ / B(a, b), by Lentz's method. It is quick for x < (a + 1) / (a + b + 2). */
function betaFraction(x: number, a: number, b: number): number {
  let [value, above, below] = [1, 1, 0];
  for (let term = 1; term < MOST_TERMS; term++) {
    const k = term >> 1;
    const top = term % 2 === 0 ? k * (b - k) : -(a + k) * (a + b + k);
    const part = (top * x) / ((a + term - 1) * (a + term));
    below = 1 / (1 + part * below);
    above = 1 + part / above;
    value *= above * below;
    if (term % 2 === 1 && Math.abs(above * below - 1) < 1e-15) break;
  }
  return 1 / (a * value);
}

/** The probability that |T| exceeds t. */
function tails(t: number, freedom: number): number {
  const [a, ratio] = [freedom / 2, (t * t) / freedom];
  const y = ratio / (1 + ratio);
  const front = Math.exp(logGammaRatio(a) - a * Math.log1p(ratio)) * Math.sqrt(y / Math.PI);
  const isCentral = y < 1.5 / (a + 2.5) || (freedom > 1e4 && t < 5);
  return isCentral ? 1 - front * betaFraction(y, 0.5, a) : front * betaFraction(1 / (1 + ratio), a, 0.5);
}

/** The t for which |T| ≤ t has the probability `level`. */
export function criticalValue(level: number, freedom: number): number {
  const isShort = (t: number): boolean => tails(t, Math.min(freedom, MOST_FREEDOM)) > 1 - level;
  let [low, high] = [0, 1];
  while (high < 1e150 && isShort(high)) [low, high] = [high, 2 * high];
  for (let halvings = 0; halvings < 52; halvings++) {
    const middle = (low + high) / 2;
    if (isShort(middle)) low = middle;
    else high = middle;
  }
  return high;
}
