// First-kind integral equations, discretised as in Hansen, "Regularization Tools". Each has `size` unknowns and data.
import { denseFromEntries } from '../operators/matrices/dense.js';
import { integralOperator } from '../operators/matrices/integral.js';
import { quadrature } from '../operators/matrices/quadrature.js';
import { checkInteger, checkPositive, checkSize } from '../runtime/checks.js';
import { checkProblemOptions, type Problem, type ProblemOptions, problemOf, tabulate } from './problem.js';

const { PI, abs, cos, exp, sin, sqrt } = Math;

function checkArguments(name: string, size: number, options: ProblemOptions, own?: string[]): void {
  checkSize(checkInteger(size, 'size', 2) ** 2, 'size squared');
  checkProblemOptions(options, name, own);
}

/** Light through a slit: a one-dimensional image with two peaks. Severely ill-posed. */
export function shaw(size: number, options: ProblemOptions = {}): Problem {
  checkArguments('shaw', size, options);
  const rule = quadrature('midpoint', size, [-PI / 2, PI / 2]);
  const kernel = (s: number, t: number): number => {
    const phase = PI * (sin(s) + sin(t));
    return ((cos(s) + cos(t)) * (phase === 0 ? 1 : sin(phase) / phase)) ** 2;
  };
  const truth = rule.nodes.map((t) => 2 * exp(-6 * (t - 0.8) ** 2) + exp(-2 * (t + 0.5) ** 2));
  return problemOf(integralOperator({ kernel, ...rule }), truth, options);
}

/** The density of a buried line of mass, from the pull at the surface. A greater `depth` (default 0.25) is harder. */
export function gravity(size: number, options: ProblemOptions & { depth?: number } = {}): Problem {
  checkArguments('gravity', size, options, ['depth']);
  const depth = checkPositive(options.depth ?? 0.25, 'depth');
  const rule = quadrature('midpoint', size);
  const kernel = (s: number, t: number): number => depth / (depth ** 2 + (s - t) ** 2) ** 1.5;
  const truth = rule.nodes.map((t) => sin(PI * t) + 0.5 * sin(2 * PI * t));
  return problemOf(integralOperator({ kernel, ...rule }), truth, options);
}

/** A surface temperature from a sensor inside. `conductivity` is κ: 1, the default, is ill-conditioned and 5 is not. */
export function heat(size: number, options: ProblemOptions & { conductivity?: number } = {}): Problem {
  checkArguments('heat', size, options, ['conductivity']);
  const kappa = checkPositive(options.conductivity ?? 1, 'conductivity');
  const { nodes } = quadrature('midpoint', size);
  const response = nodes.map(
    (t) => exp(-1 / (4 * kappa ** 2 * t)) / (2 * kappa * sqrt(PI) * t ** 1.5 * size),
  );
  const truth = tabulate(size, (i) => {
    const t = (20 * (i + 1)) / size;
    if (t < 2) return (0.75 * t * t) / 4;
    if (t < 3) return 0.75 + (t - 2) * (3 - t);
    return t <= 10 ? 0.75 * exp(-2 * (t - 3)) : 0;
  });
  return problemOf(
    denseFromEntries(size, size, (i, j) => (i < j ? 0 : response[i - j])),
    truth,
    options,
  );
}

/** A cosine bump convolved with itself, by Galerkin's method on box functions. Mildly ill-posed. */
export function phillips(size: number, options: ProblemOptions = {}): Problem {
  checkArguments('phillips', size, options);
  const h = 12 / size;
  // The bump is 1 + cos(πt/3) for |t| < 3; these integrate it once and twice from zero.
  const once = (t: number): number => (abs(t) >= 3 ? 3 * Math.sign(t) : t + (3 / PI) * sin((PI * t) / 3));
  const twice = (t: number): number =>
    abs(t) >= 3 ? 3 * abs(t) - 4.5 + 18 / PI ** 2 : (t * t) / 2 + (18 / PI ** 2) * sin((PI * t) / 6) ** 2;
  const band = tabulate(size, (k) =>
    4 * (k - 1) >= size ? 0 : Math.max(0, twice((k + 1) * h) - 2 * twice(k * h) + twice((k - 1) * h)) / h,
  );
  const truth = tabulate(size, (j) => (once((j + 1) * h - 6) - once(j * h - 6)) / sqrt(h));
  return problemOf(
    denseFromEntries(size, size, (i, j) => band[abs(i - j)]),
    truth,
    options,
  );
}

/** The kernel exp(s cos t) and the solution sin t, by Galerkin's method on box functions. Severely ill-posed. */
export function baart(size: number, options: ProblemOptions = {}): Problem {
  checkArguments('baart', size, options);
  const [hs, ht] = [PI / (2 * size), PI / size];
  // Exact in s, and Simpson's rule in t.
  const strip = (i: number, j: number): number => {
    const rate = cos(j * ht);
    return (exp(i * hs * rate) * Math.expm1(hs * rate)) / rate;
  };
  const entry = (i: number, j: number): number =>
    (sqrt(ht / hs) * (strip(i, j) + 4 * strip(i, j + 0.5) + strip(i, j + 1))) / 6;
  const truth = tabulate(size, (j) => (2 * sin((j + 0.5) * ht) * sin(ht / 2)) / sqrt(ht));
  return problemOf(denseFromEntries(size, size, entry), truth, options);
}

/** The second derivative of the data, which is t, by Galerkin's method on box functions. Mildly ill-posed. */
export function deriv2(size: number, options: ProblemOptions = {}): Problem {
  checkArguments('deriv2', size, options);
  const h = 1 / size;
  const { nodes } = quadrature('midpoint', size);
  const entry = (i: number, j: number): number =>
    h * nodes[Math.min(i, j)] * (nodes[Math.max(i, j)] - 1) + (i === j ? (h * h) / 6 : 0);
  return problemOf(
    denseFromEntries(size, size, entry),
    nodes.map((t) => t * sqrt(h)),
    options,
  );
}
