// Each contestant gets the least effort at which its answer is within the workload's accuracy of the best one
// known. It is then timed warm, best of three, and once more from plain arrays in a new process.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PYTHON } from '../../test/support/python.js';
import { start, writeProblem } from './contestant.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const ladder = (length, rung) => Array.from({ length }, (_, i) => rung(i));
const TOLERANCES = ladder(57, (i) => 10 ** (-i / 4));
const STEPS = [...new Set(ladder(160, (i) => Math.round(4 * 1.04 ** i)))];
const python = [PYTHON, here('../peers/race.py')];

export const OURS = { name: 'wellposed', command: [process.execPath, here('ours.js')], efforts: TOLERANCES };
const PEERS = {
  lasso: { name: 'scikit-learn', command: python, efforts: TOLERANCES },
  elastic: { name: 'scikit-learn', command: python, efforts: TOLERANCES },
  path: { name: 'glmnet', command: ['Rscript', here('../peers/race.R')], efforts: TOLERANCES.slice(16) },
  nnls: { name: 'SciPy nnls after QR', command: python, efforts: [0] },
  decay: { name: 'SciPy nnls after QR', command: python, efforts: [0] },
  unmixing: { name: 'SciPy nnls, reformulated', command: python, efforts: [0] },
  bounded: { name: 'SciPy L-BFGS-B', command: python, efforts: STEPS },
  pursuit: { name: 'SciPy Douglas-Rachford', command: python, efforts: STEPS },
  tv: { name: 'SciPy ADMM', command: python, efforts: STEPS },
  tikhonov: { name: 'SciPy lsqr', command: python, efforts: STEPS },
};

export async function withContestant({ command }, folder, body) {
  const contestant = start(command, folder);
  try {
    return await body(contestant);
  } finally {
    await contestant.stop();
  }
}

export async function withProblem(problem, body) {
  const folder = mkdtempSync(join(tmpdir(), 'wellposed-race-'));
  try {
    writeProblem(folder, problem);
    return await body(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Climbs the ladder in strides, and then bisects the last stride. */
async function leastEffort(efforts, suffices) {
  const stride = Math.ceil(efforts.length / 10);
  let [low, high] = [-1, 0];
  while (!(await suffices(efforts[high]))) {
    if (high === efforts.length - 1) return undefined;
    [low, high] = [high, Math.min(high + stride, efforts.length - 1)];
  }
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (await suffices(efforts[middle])) high = middle;
    else low = middle;
  }
  return efforts[high];
}

async function compete(entry, folder, errorOf, accuracy) {
  const trace = [];
  const warm = await withContestant(entry, folder, async (contestant) => {
    await contestant.run(entry.efforts[0]);
    const effort = await leastEffort(entry.efforts, async (trial) => {
      const { seconds, x } = await contestant.run(trial);
      trace.push({ seconds, error: errorOf(x()) });
      return trace.at(-1).error <= accuracy;
    });
    if (effort === undefined) throw new Error(`${entry.name} did not reach an accuracy of ${accuracy}`);
    const times = [];
    for (let run = 0; run < 3; run++) times.push((await contestant.run(effort)).seconds);
    return { effort, seconds: Math.min(...times) };
  });
  const cold = await withContestant(entry, folder, (contestant) => contestant.run(warm.effort));
  return {
    name: entry.name,
    ...warm,
    trace,
    firstSeconds: cold.seconds,
    coldSeconds: cold.setUp + cold.seconds,
    peakBytes: cold.peakBytes,
  };
}

/** The best values known come from a far tighter solve of ours; a peer that beats them would show a negative error. */
export function race(problem, { withPeer = true } = {}) {
  return withProblem(problem, async (folder) => {
    const tight = problem.accuracy / (problem.kind === 'tv' ? 30 : 1e4);
    const best = await withContestant(OURS, folder, async (ours) =>
      problem.objectives((await ours.run(tight)).x()),
    );
    const errorOf = (x) => {
      const errors = problem.objectives(x).map((value, i) => value / best[i] - 1);
      if (errors.some((error) => error < -problem.accuracy / 10))
        throw new Error('the reference solution is not the best');
      return errors.reduce((worst, error) => Math.max(worst, error), 0);
    };
    const ours = await compete(OURS, folder, errorOf, problem.accuracy);
    return {
      ours,
      peer: withPeer ? await compete(PEERS[problem.kind], folder, errorOf, problem.accuracy) : undefined,
      accuracy: problem.accuracy,
    };
  });
}
