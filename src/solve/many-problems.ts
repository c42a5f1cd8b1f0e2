// The problems of one call of `solveMany`: in blocks where a solver can do that, and the rest one by one.

import type { Control } from '../iteration/control.js';
import { NOISE_OPTIONS, noiseNorm } from '../iteration/noise.js';
import type { BlockOutcome, BlockSolver } from '../iteration/penalised.js';
import { Matrix } from '../linalg/matrix.js';
import type { Vector } from '../linalg/vector.js';
import { blockByDiscrepancy } from '../parameter/block-discrepancy.js';
import { ACCURACY } from '../parameter/discrepancy.js';
import { DEFAULT_TAU } from '../parameter/rules.js';
import type { NumberArray } from '../runtime/checks.js';
import { scope } from '../runtime/heap.js';
import type { SolveSettings } from './options.js';
import type { Plan } from './plan.js';
import { ResultList } from './results.js';
import { answer, describeLambda, fixedLambda } from './strength.js';

/** Fewer problems than this do not pay for a second solver, or for a search in step. */
export const MANY = 8;

interface Solved {
  block: BlockOutcome;
  extraAt(row: number): object;
}

type Lists = readonly [name: string, values: NumberArray][];

export function optionsFor(index: number, common: SolveSettings, lists: Lists): SolveSettings {
  if (lists.length === 0) return common;
  const options: Record<string, unknown> = { ...common };
  for (const [name, values] of lists) options[name] = values[index];
  return options;
}

export class ManyProblems {
  readonly results: ResultList;
  private readonly blocks: BlockSolver | undefined;
  /** Whether blocks search for their λ by the discrepancy principle. */
  private readonly searches: boolean = false;
  /** The λ that the discrepancy principle found for some problem. The searches of blocks begin there. */
  private start: number | undefined;

  /** `lists` holds the options that have a value for each problem. */
  constructor(
    private readonly plan: Plan,
    private readonly options: SolveSettings,
    private readonly lists: Lists,
    private readonly control: Control,
    count: number,
  ) {
    const {
      solver,
      rows: { A },
    } = plan;
    this.results = new ResultList(count, A.cols);
    // The options must be sound also if there are no problems.
    if (lists.length === 0) fixedLambda(plan, options);
    if (options.x0 !== undefined || control.isObserved) return;
    if (solver.solveBlock) this.blocks = solver as BlockSolver;
    const hasNoise = NOISE_OPTIONS.some((name) => options[name] !== undefined);
    const isDiscrepancy = hasNoise && (options.lambda ?? 'discrepancy') === 'discrepancy';
    this.searches = isDiscrepancy && plan.penalty !== 'none' && this.blocks !== undefined && count >= MANY;
  }

  /** B holds the right-hand sides from `first` on. */
  solve(B: Matrix, first: number): void {
    let done = 0;
    // These lone solves also check the rule's options.
    for (; this.searches && this.start === undefined && done < B.rows; done++)
      this.start = this.solveAlone(B.row(done), first + done);
    const rest = B.window(done, B.rows - done);
    const statuses =
      rest.rows > 0 && !this.control.interruption() ? this.solveTogether(rest, first + done) : [];
    for (let i = 0; i < rest.rows; i++) if (!statuses[i]) this.solveAlone(rest.row(i), first + done + i);
  }

  /** Returns the λ at which the rule's score is one, if the answer has it. */
  private solveAlone(b: Vector, index: number): number | undefined {
    return scope(() => {
      const own = this.control.sibling();
      const { outcome, extra } = answer(this.plan, b, this.optionsAt(index), own);
      this.results.set(index, outcome, own.history ? { ...extra, history: own.history } : extra);
      const chosen = extra.curve?.find(({ lambda }) => lambda === extra.lambda);
      return chosen && Math.abs(chosen.score - 1) <= ACCURACY ? chosen.lambda : undefined;
    });
  }

  private solveTogether(B: Matrix, first: number): BlockOutcome['statuses'] {
    const { blocks, plan } = this;
    const solved =
      blocks && (this.searches ? this.search(blocks, B, first) : this.solveGiven(blocks, B, first));
    if (!solved) return [];
    const { block, extraAt } = solved;
    const intercepts = plan.problem.intercept
      ? block.statuses.map((_, i) => plan.rows.intercept(block.x.row(i), B.row(i)))
      : undefined;
    for (let i = 0; plan.units && i < B.rows; i++) block.x.row(i).copy(plan.units.leave(block.x.row(i)));
    this.results.setBlock(first, block, (i) =>
      intercepts?.[i] === undefined ? extraAt(i) : { ...extraAt(i), intercept: intercepts[i] },
    );
    return block.statuses;
  }

  private optionsAt(index: number): SolveSettings {
    return optionsFor(index, this.options, this.lists);
  }

  private solveGiven(blocks: BlockSolver, B: Matrix, first: number): Solved | undefined {
    const { plan, control } = this;
    const given = fixedLambda(plan, this.optionsAt(first));
    if (given === undefined) return undefined;
    const each =
      this.lists.length > 0 &&
      Float64Array.from({ length: B.rows }, (_, i) => fixedLambda(plan, this.optionsAt(first + i)) as number);
    const block = blocks.solveBlock(this.folded(B), each || given, control);
    return block && { block, extraAt: (i) => describeLambda(plan, each ? each[i] : given) };
  }

  private search(blocks: BlockSolver, B: Matrix, first: number): Solved {
    const { plan, options, control } = this;
    const data = this.folded(B);
    const targets = Float64Array.from(
      { length: B.rows },
      (_, i) => (options.tau ?? DEFAULT_TAU) * (noiseNorm(this.optionsAt(first + i), data.row(i)) as number),
    );
    return blockByDiscrepancy(blocks, data, plan.rows.A.cols, targets, this.start as number, control);
  }

  private folded(B: Matrix): Matrix {
    const { rows } = this.plan;
    if (!rows.isChanged) return B;
    const data = Matrix.empty(B.rows, rows.A.rows);
    for (let i = 0; i < B.rows; i++) data.row(i).copy(rows.data(B.row(i)));
    return data;
  }
}
