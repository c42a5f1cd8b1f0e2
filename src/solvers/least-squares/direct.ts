// Picks a direct method for a pencil, keeps its factorisation, and checks what it returns.
import type { Iteration, Outcome } from '../../iteration/driver.js';
import { type BlockOutcome, type Lambdas, lambdaAt } from '../../iteration/penalised.js';
import type { Measures, Status } from '../../iteration/result.js';
import { asBlock, Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { unsupported } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import { Resource } from '../../runtime/resource.js';
import type { DampedSystem, Pencil } from './damped-system.js';
import { choleskyInverse, luInverse, svdInverse } from './dense-inverses.js';
import { DensePencil } from './dense-pencil.js';
import { type Factors, NOT_SHORTEST, rankDeficient } from './factors.js';
import { qrInverse } from './qr-inverse.js';
import { solveRefined, type Verdict } from './refinement.js';
import { fourierInverse, isOrthonormal, orthonormalInverse } from './transform-inverses.js';

export type DirectMethod = 'orthonormal' | 'fourier' | 'lu' | 'cholesky' | 'qr' | 'svd';

const METHODS: Record<
  DirectMethod,
  { needs: string; build(dense: DensePencil, lambda: number): Factors | undefined }
> = {
  orthonormal: {
    needs: 'an operator known to have orthonormal rows or columns, and no regulariser',
    build: ({ pencil }, lambda) => (isOrthonormal(pencil) ? orthonormalInverse(pencil, lambda) : undefined),
  },
  fourier: {
    needs: 'operators that one Fourier or cosine transform diagonalises',
    build: ({ pencil }, lambda) => fourierInverse(pencil, lambda),
  },
  lu: { needs: 'a square matrix that is not singular, and lambda = 0', build: luInverse },
  cholesky: { needs: 'a well-conditioned matrix or a larger lambda', build: choleskyInverse },
  qr: { needs: 'a matrix', build: qrInverse },
  svd: {
    needs: 'a problem without a regulariser, whose columns are of like length if it is ill-conditioned',
    build: svdInverse,
  },
};

/** An SVD, which serves every λ, costs about as much as this many QR factorisations. */
const QR_BEFORE_SVD = 8;
/** And as much as this many of any kind. */
const LAMBDAS_BEFORE_SVD = 60;

class Factorisation extends Resource {
  readonly inverse: Factors | undefined;

  constructor(
    readonly method: DirectMethod,
    readonly lambda: number,
    dense: DensePencil,
  ) {
    super();
    try {
      this.inverse = this.keep(() => METHODS[method].build(dense, lambda));
    } finally {
      if (!this.inverse) this.dispose();
    }
  }
}

type Findings = Pick<Outcome, 'rank' | 'warnings'>;

interface Solved {
  verdicts: Verdict[];
  findingsAt(row: number): Findings;
}

function findings({ A, L }: Pencil, { rank, mayBeLonger }: Factors, lambda: number): Findings {
  const warnings = mayBeLonger ? [{ ...NOT_SHORTEST }] : [];
  const isDeficient = lambda === 0 ? rank < Math.min(A.rows, A.cols) : L !== undefined && rank < A.cols;
  if (isDeficient) warnings.unshift(rankDeficient(rank, A.cols));
  return lambda === 0 ? { rank, warnings } : { warnings };
}

export class DirectSolver {
  readonly dense: DensePencil;
  private current: Factorisation | undefined;
  private qrCount = 0;
  private lambdaCount = 0;

  /** It tries `methods` in this order. */
  constructor(
    pencil: Pencil,
    private methods: readonly DirectMethod[],
  ) {
    this.dense = new DensePencil(pencil);
  }

  get method(): DirectMethod {
    return this.current?.method ?? this.methods[0];
  }

  /** Whether a factorisation has been paid for. */
  get hasFactored(): boolean {
    return this.current !== undefined;
  }

  solve(B: Matrix, lambda: number, X: Matrix, tolerance: number | undefined): Solved {
    if (this.current?.lambda !== lambda || !this.methods.includes(this.method)) this.factor(lambda);
    return scope(() => this.solveBy(this.current?.inverse as Factors, B, lambda, X, tolerance));
  }

  /** Solves each row for its own λ by one SVD. Undefined if there is none, or too few λ have come to pay for it. */
  solveEach(B: Matrix, lambdas: Float64Array, X: Matrix, tolerance: number | undefined): Solved | undefined {
    if (!this.methods.includes('svd') || this.lambdaCount + B.rows < LAMBDAS_BEFORE_SVD) return undefined;
    this.lambdaCount += B.rows;
    return scope(() => {
      const factors = svdInverse(this.dense, lambdas);
      return factors && this.solveBy(factors, B, lambdas, X, tolerance);
    });
  }

  /** Gives up the method whose answer failed the test. False if it is the last one. */
  demote(): boolean {
    // The SVD is there for speed, and cannot mend what QR fails at.
    const later = this.methods
      .slice(this.methods.indexOf(this.method) + 1)
      .filter((method) => method !== 'svd');
    if (later.length > 0) this.methods = this.methods.slice(this.methods.indexOf(later[0]));
    return later.length > 0;
  }

  dispose(): void {
    this.current?.dispose();
    this.dense.dispose();
  }

  private solveBy(
    factors: Factors,
    B: Matrix,
    lambda: Lambdas,
    X: Matrix,
    tolerance: number | undefined,
  ): Solved {
    return {
      verdicts: solveRefined(this.dense, factors, { B, X, lambda, tolerance }),
      findingsAt: (row) => findings(this.dense.pencil, factors, lambdaAt(lambda, row)),
    };
  }

  private factor(lambda: number): void {
    this.current?.dispose();
    this.current = undefined;
    const isSvdCheaper = this.qrCount >= QR_BEFORE_SVD || this.lambdaCount++ >= LAMBDAS_BEFORE_SVD;
    if (isSvdCheaper && this.methods.includes('svd'))
      this.methods = ['svd', ...this.methods.filter((method) => method === 'qr')];
    for (const method of this.methods) {
      const attempt = new Factorisation(method, lambda, this.dense);
      if (!attempt.inverse) continue;
      this.current = attempt;
      if (method === 'qr') this.qrCount++;
      return;
    }
    throw unsupported(
      `method '${this.method}' needs ${METHODS[this.method].needs}; leave method out to have one chosen`,
    );
  }
}

/** A direct solve as a run of one step, or of one for each method that it takes. */
export class DirectIteration implements Iteration {
  readonly maxIterations = Infinity;
  private readonly residual: Vector;
  private readonly gradient: Vector;
  private solved: Solved | undefined;
  /** Of the solution that x holds, if it does. */
  private verdict: Verdict | undefined;

  constructor(
    private readonly system: DampedSystem,
    private readonly solver: DirectSolver,
    readonly x: Vector,
    private readonly tolerance: number | undefined,
  ) {
    this.residual = Vector.empty(system.rows);
    this.gradient = Vector.empty(system.cols);
  }

  get method(): string {
    return this.solver.method;
  }

  get findings(): Findings | undefined {
    return this.solved?.findingsAt(0);
  }

  stop(): Status | undefined {
    if (!this.solved) return undefined;
    if (this.verdict?.holds) return 'converged';
    if (this.solver.demote()) return undefined;
    return this.verdict ? 'stalled' : 'diverged';
  }

  step(): void {
    const { system, x } = this;
    this.solved = this.solver.solve(asBlock(system.b), system.test.lambda, asBlock(x), this.tolerance);
    this.verdict = x.isFinite() ? this.solved.verdicts[0] : undefined;
    if (!this.verdict) x.fill(0);
  }

  measure(): Measures {
    const { system } = this;
    return (
      this.verdict?.measures ?? system.test.measures(system.evaluate(this.x, this.residual, this.gradient))
    );
  }
}

/** Solves for every row of B by matrix products. A row whose solution fails the test is left unsolved. */
export function solveBlockDirectly(
  solver: DirectSolver,
  B: Matrix,
  lambda: Lambdas,
  tolerance: number | undefined,
): BlockOutcome | undefined {
  const x = Matrix.empty(B.rows, solver.dense.pencil.A.cols);
  const solved =
    typeof lambda === 'number'
      ? solver.solve(B, lambda, x, tolerance)
      : solver.solveEach(B, lambda, x, tolerance);
  if (!solved) return undefined;
  const { verdicts, findingsAt } = solved;
  return {
    x,
    method: typeof lambda === 'number' ? solver.method : 'svd',
    statuses: verdicts.map(({ holds }) => (holds ? 'converged' : undefined)),
    iterations: new Int32Array(B.rows).fill(1),
    measuresAt: (i) => ({ ...verdicts[i].measures, ...findingsAt(i) }),
  };
}
