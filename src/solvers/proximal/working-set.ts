import { ElasticNet } from '../../functions/penalties/elastic-net.js';
import { equalGroups, Grouped, type Groups } from '../../functions/penalties/groups.js';
import type { Penalty } from '../../functions/penalty.js';
import { Control } from '../../iteration/control.js';
import { iterate } from '../../iteration/driver.js';
import type { Measures, Status } from '../../iteration/result.js';
import { Matrix } from '../../linalg/matrix.js';
import { fillAt, selectLargest } from '../../linalg/select.js';
import { Vector } from '../../linalg/vector.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { scope, temporary } from '../../runtime/heap.js';
import { emptyIndices, type Indices, indicesOf } from '../../runtime/span.js';
import { type ProximalIteration, ProximalProblem } from './problem.js';
import { ProximalGradient } from './proximal-gradient.js';

/** A set takes in at most this many columns, or as many as are in use. */
const LEAST_INTAKE = 128;
/** A set with more than this share of the columns saves too little to pay for its copy. */
const LARGEST_SHARE = 0.4;
/** The tolerance for a set that still lacks more than this share of its size. */
const ROUGH_TOLERANCE = 1e-3;
const SETTLED_SHARE = 0.05;
const INNER_STEPS = 1000;

/** An elastic net on the norms of blocks of neighbouring entries. */
export interface BlockSparsity {
  readonly net: ElasticNet;
  readonly width: number;
}

export function blockSparsityOf(penalty: Penalty): BlockSparsity | undefined {
  const [net, width] = penalty instanceof Grouped ? [penalty.outer, penalty.groups.width] : [penalty, 1];
  return net instanceof ElasticNet && net.l1 > 0 && width ? { net, width } : undefined;
}

/**
 * FISTA on the columns that are in use or nearest to it, for a large dense A and a sparse solution. A step solves one
 * such problem and reads A twice. The stopping test is FISTA's on the whole problem, and where small sets do not
 * get there, so are the remaining steps.
 */
export class WorkingSet implements ProximalIteration {
  readonly maxIterations: number;
  private readonly whole: ProximalGradient;
  private readonly blocks: Groups;
  private tolerance = 0;
  private phase: 'growing' | 'settled' | 'whole' = 'growing';

  constructor(
    private readonly problem: ProximalProblem,
    private readonly sparsity: BlockSparsity,
  ) {
    this.whole = new ProximalGradient(problem);
    this.maxIterations = this.whole.maxIterations;
    this.blocks = equalGroups(problem.A.cols / sparsity.width, sparsity.width);
  }

  get method(): string {
    return this.phase === 'whole' ? 'fista' : 'working-set-fista';
  }

  get x(): Vector {
    return this.whole.x;
  }

  reset(x0: Vector | undefined): void {
    this.whole.reset(x0);
  }

  begin(tolerance: number): void {
    this.tolerance = tolerance;
    this.phase = 'growing';
    this.whole.begin(tolerance);
  }

  stop(): Status | undefined {
    return this.whole.stop();
  }

  step(): void {
    if (this.phase === 'whole' || !scope(() => this.improve())) {
      this.phase = 'whole';
      this.whole.step();
    }
  }

  merit(): number {
    return this.whole.merit();
  }

  threshold(): number {
    return this.whole.threshold();
  }

  measure(): Measures {
    return this.whole.measure();
  }

  /** Solves on a new set, or returns false if none would help. */
  private improve(): boolean {
    const { blocks, x } = this;
    const { net, width } = this.sparsity;
    const scores = Vector.empty(blocks.count);
    const support = blocks.norms(x, scores).support(emptyIndices(blocks.count));
    const pull = this.whole.gradient.clone().scale(-1);
    blocks.norms(net.nonnegative ? pull.clamp(0, Infinity) : pull, scores);
    const threshold = this.problem.lambda * net.l1;
    if (net.weights) scores.add(-threshold, net.weights);
    else scores.scale(1, scores, -threshold);
    fillAt(scores, support, Infinity);
    const room = emptyIndices(blocks.count);
    const missing = selectLargest(scores, 0, room).length - support.length;
    const intake = Math.max(Math.ceil(LEAST_INTAKE / width), Math.min(2 * missing, support.length));
    const size = support.length + intake;
    if (size > LARGEST_SHARE * blocks.count || (missing === 0 && this.phase === 'settled')) return false;
    const isSettled = missing <= SETTLED_SHARE * support.length;
    const tolerance = Math.max(this.tolerance / 4, isSettled ? 0 : ROUGH_TOLERANCE);
    const isSolved = this.solveOn(selectLargest(scores, -Infinity, room.part(0, size)), tolerance);
    this.phase = isSettled || !isSolved ? 'settled' : 'growing';
    this.whole.begin(this.tolerance);
    return true;
  }

  private solveOn(chosen: Indices, tolerance: number): boolean {
    const { problem, x } = this;
    const { A } = problem;
    const { net, width } = this.sparsity;
    const firsts = chosen.toArray();
    const columns = indicesOf(
      Int32Array.from(
        { length: firsts.length * width },
        (_, k) => firsts[Math.floor(k / width)] * width + (k % width),
      ),
    );
    const matrix = Matrix.empty(A.rows, columns.length);
    scope(() => matrix.copyColumns(A.copyColumns(columns, Matrix.empty(columns.length, A.rows))));
    const weights = net.weights && Vector.empty(chosen.length).gather(net.weights, chosen);
    const own = new ElasticNet(net.l1, net.l2, { weights, nonnegative: net.nonnegative });
    const part = new ProximalProblem(
      temporary(new DenseMap(A.rows, columns.length, () => matrix)),
      width === 1 ? own : new Grouped(equalGroups(chosen.length, width), own),
      problem.isLeastSquares ? undefined : problem.loss,
    );
    part.lambda = problem.lambda;
    part.setData(problem.b);
    const iteration = new ProximalGradient(part);
    iteration.reset(Vector.empty(columns.length).gather(x, columns));
    iteration.begin(tolerance);
    const outcome = iterate(iteration, new Control({ maxIterations: INNER_STEPS }, 'a working set'));
    x.fill(0).scatterAdd(outcome.x, columns);
    return outcome.status === 'converged';
  }
}
