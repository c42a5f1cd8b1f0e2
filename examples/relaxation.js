// From an impedance spectrum to its distribution of relaxation times. With a file of hertz, real part and
// imaginary part it inverts that; without one, a simulated cell with two processes.
import { readFileSync } from 'node:fs';
import { solve } from 'wellposed';

const logspace = (from, to, count) =>
  Array.from({ length: count }, (_, k) => from * (to / from) ** (k / (count - 1)));

function simulated() {
  let state = 1;
  const uniform = () => {
    state = (48271 * state) % 2147483647;
    return state / 2147483647 - 0.5;
  };
  const times = logspace(1e-6, 100, 400);
  const bump = (tau, centre) => Math.exp(-(Math.log(tau / centre) ** 2));
  return logspace(1e4, 0.01, 61).map((hertz) => {
    const w = 2 * Math.PI * hertz;
    const parts = times.map(
      (tau) => (0.046 * (0.02 * bump(tau, 2e-3) + 0.03 * bump(tau, 0.3))) / (1 + (w * tau) ** 2),
    );
    const real = 0.1 + parts.reduce((sum, part) => sum + part);
    const imaginary = 1e-7 * w - parts.reduce((sum, part, k) => sum + w * times[k] * part, 0);
    return [hertz, real + 5e-4 * uniform(), imaginary + 5e-4 * uniform()];
  });
}

const lines = process.argv[2] && readFileSync(process.argv[2], 'utf8').trim().split('\n');
const spectrum = lines
  ? lines.map((line) =>
      line
        .trim()
        .split(/[\s,]+/)
        .map(Number),
    )
  : simulated();
const omegas = spectrum.map(([hertz]) => 2 * Math.PI * hertz);
const taus = logspace(0.1 / Math.max(...omegas), 10 / Math.min(...omegas), 80);
const width = Math.log(taus[1] / taus[0]);

// The unknowns are a resistance, an inductance and the distribution.
const A = [
  ...omegas.map((w) => [1, 0, ...taus.map((tau) => width / (1 + (w * tau) ** 2))]),
  ...omegas.map((w) => [0, w, ...taus.map((tau) => (-width * w * tau) / (1 + (w * tau) ** 2))]),
];
const b = [...spectrum.map(([, real]) => real), ...spectrum.map(([, , imaginary]) => imaginary)];
const regulariser = taus.slice(2).map((_, i) => A[0].map((_, j) => [1, -2, 1][j - 2 - i] ?? 0));
const { x, status, lambda, residualNorm } = solve(A, b, { penalty: 'l2', regulariser, nonnegative: true });

console.error(
  `${status}: λ = ${lambda}, misfit ${residualNorm / Math.hypot(...b)}, R = ${x[0]} Ω, L = ${x[1]} H`,
);
console.log(['tau,gamma', ...taus.map((tau, k) => `${tau},${x[k + 2]}`)].join('\n'));
