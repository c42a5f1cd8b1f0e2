// The options of `solve` as flags. The library's list says which there are; this file only words them.
import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { about } from '../io/open.js';
import { asMatrix } from '../io/views.js';
import { selectColumns } from '../operators/algebra/subset.js';
import { readOperator } from '../operators/convert.js';
import { gradient, laplacian } from '../operators/filters/gradient.js';
import { dct } from '../operators/transforms/dct.js';
import { type WaveletName, wavelet } from '../operators/transforms/wavelet.js';
import type { OperatorLike } from '../operators/types.js';
import { scope } from '../runtime/heap.js';
import { LOSS_NAMES, PENALTY_NAMES, RULES } from '../solve/catalogue.js';
import type { SolveSettings } from '../solve/options.js';
import { SOLVE_OPTIONS } from '../solve/state.js';
import type { LinearConstraint } from '../solvers/linear-constraints.js';
import type { Inputs } from './inputs.js';
import { hyphenated } from './messages.js';
import { toMilliseconds, toNumber, toSetting, toShape, toValue } from './values.js';

/** What commander has parsed, by the options' names. */
export type Flags = Record<string, unknown>;

const PARSERS: Record<string, (text: string) => unknown> = {
  '<number>': toNumber,
  '<seconds>': toMilliseconds,
  '<shape>': toShape,
  '<name>': String,
};

const OPERATOR = '<name|file>';
const SYSTEM = '<matrix-file>';
const OPERATOR_HELP = 'dct, gradient, laplacian, a wavelet such as db4, or a matrix';

/** The argument and the help of each flag. An option that is not here still gets a flag. */
const WORDING: Record<string, [argument: string, help: string]> = {
  penalty: ['<name>', `R in ½‖Ax − b‖² + λ R(x): ${PENALTY_NAMES.join(', ')}, joint-sparse, patches`],
  lambda: ['<number|rule>', `λ, or the rule that chooses it: ${RULES.join(', ')}`],
  noise: ['<number>', 'the 2-norm of the noise'],
  noiseStd: ['<number>', 'its standard deviation for each entry; pictures run from 0 to 1'],
  relativeNoise: ['<number>', 'its norm divided by that of the data'],
  maxNoise: ['<number>', 'its largest entry; x then has the least l1 norm that fits so well'],
  nonzeros: ['<number>', 'the most non-zero entries of x, in place of a penalty'],
  tau: ['<number>', 'aim at a residual of this many times the noise (default 1.01)'],
  folds: ['<number>', "for the rule cv (default 5), or a file with every row's fold"],
  oneStandardError: ['', 'for the rule cv: the largest λ within one standard error of the best'],
  sourceExponent: ['<number>', 'for the rule a-priori (default 0.5)'],
  lambdaRange: ['<least,most>', 'where a rule may look for λ'],
  method: ['<name>', 'the algorithm; see "wellposed methods"'],
  shape: ['<shape>', 'the shape of x, such as 64x48'],
  nonnegative: ['', 'keep x ≥ 0'],
  lower: ['<number|file>', 'a lower bound on x'],
  upper: ['<number|file>', 'an upper bound on x'],
  simplex: ['[sum]', 'keep x ≥ 0 with this sum (default 1)'],
  equalities: [SYSTEM, 'rows of A x = b, each with its b in the last column'],
  inequalities: [SYSTEM, 'the same for A x ≤ b'],
  l1Radius: ['<number>', 'a bound on ‖x‖₁'],
  l2Radius: ['<number>', 'a bound on ‖x‖₂'],
  weights: ['<file>', 'a weight for each term of the penalty'],
  basis: [OPERATOR, `for sparsity of W x: ${OPERATOR_HELP}`],
  regulariser: [OPERATOR, 'for l2, the L of ½‖L x‖²; the same choices'],
  l1Ratio: ['<number>', 'the share of l1 in the elastic net'],
  groups: ['<number|file>', "the size of each group, or every entry's group from 0"],
  prior: ['<number|file>', 'the reference level of the entropy'],
  boundary: ['<name>', 'for tv: reflect or periodic'],
  isotropic: ['[true|false]', 'for tv: false sums the absolute differences'],
  complex: ['', 'treat x as pairs of real and imaginary parts'],
  intercept: ['', 'also fit a constant, without penalty'],
  standardise: ['', 'penalise as if every column had unit variance; x keeps its units'],
  loss: ['<name>', `the data term: ${LOSS_NAMES.join(', ')}`],
  rowWeights: ['<file>', 'a weight for each entry of the data'],
  quantile: ['<number>', 'the share of the data that the quantile loss puts below the fit'],
  background: ['<number|file>', 'known mean counts that the Poisson loss adds to A x'],
  huberThreshold: ['<number>', 'where the Huber loss turns linear'],
  seed: ['<number>', 'for randomised rules and methods'],
  tolerance: ['<number>', 'relative accuracy at which to stop'],
  maxIterations: ['<number>', 'stop after this many steps'],
  timeLimit: ['<seconds>', 'stop after this long'],
  x0: ['<file>', 'where to start'],
  history: ['', 'put the measures of every step in the JSON'],
};

const LIMITS = ['tolerance', 'maxIterations', 'timeLimit', 'x0', 'history'];

function optionsBut(own: readonly string[]): string[] {
  const rank = (name: string): number => (name in WORDING ? Object.keys(WORDING).indexOf(name) : Infinity);
  return [...new Set([...SOLVE_OPTIONS, ...LIMITS])]
    .filter((name) => !own.includes(name))
    .sort((a, b) => rank(a) - rank(b) || 0);
}

/** `own` lists the options that the command sets itself. */
export function addSolveFlags(command: Command, own: readonly string[]): Command {
  for (const name of optionsBut(own)) {
    const [argument, help] = WORDING[name] ?? ['[value]', `the option ${name} of solve()`];
    command.optionsGroup(LIMITS.includes(name) ? 'Iteration:' : 'Problem:');
    if (argument === '') command.option(`--${hyphenated(name)}`, help);
    else
      command.option(
        `--${hyphenated(name)} ${argument}`,
        help,
        (name !== 'folds' && PARSERS[argument]) || toValue,
      );
  }
  return command
    .optionsGroup('Problem:')
    .option('--set <name=value>', "an option of a paper's method; may be repeated", toSetting);
}

async function operatorOf(word: string, shape: readonly number[], inputs: Inputs): Promise<OperatorLike> {
  if (word === 'dct') return dct(shape);
  if (word === 'gradient') return gradient(shape);
  if (word === 'laplacian') return laplacian(shape);
  if (/^\w+$/.test(word) && !existsSync(word))
    return about(`${word} is not dct, gradient, laplacian or a file, and as a wavelet`, () =>
      wavelet(shape, word === 'wavelet' ? {} : { name: word as WaveletName }),
    );
  const array = await inputs.read(word);
  return about(word, () => asMatrix(array));
}

async function systemOf(file: string, inputs: Inputs): Promise<LinearConstraint> {
  const array = await inputs.read(file);
  return about(file, () => {
    const both = asMatrix(array);
    const { cols } = scope(() => readOperator(both));
    const b = selectColumns(both, [cols - 1]).apply([1]);
    return {
      A: selectColumns(
        both,
        Array.from({ length: cols - 1 }, (_, j) => j),
      ),
      b,
    };
  });
}

/** The options that the flags stand for, with the files that they name read. */
export async function solveOptionsOf(
  flags: Flags,
  own: readonly string[],
  shape: readonly number[],
  inputs: Inputs,
): Promise<SolveSettings> {
  const options: Flags = {};
  for (const [name, value] of (flags.set ?? []) as [string, unknown][])
    options[name] = typeof value === 'string' && /[./]/.test(value) ? await inputs.vector(value) : value;
  for (const name of optionsBut(own).filter((option) => flags[option] !== undefined)) {
    const value = flags[name];
    const takesFile =
      typeof value === 'string' &&
      (name === 'folds' || (WORDING[name]?.[0].includes('file') ?? existsSync(value)));
    if (!takesFile) options[name] = value;
    else if (WORDING[name]?.[0] === SYSTEM) options[name] = await systemOf(value, inputs);
    else
      options[name] = await (WORDING[name]?.[0] === OPERATOR
        ? operatorOf(value, shape, inputs)
        : inputs.vector(value));
  }
  return options;
}
