// Picks a direct method for a pencil, keeps its factorisation, and checks what it returns.
import type { Iteration } from '../../iteration/driver.js';
import { type BlockOutcome, type Lambdas, lambdaAt, lambdaVector } from '../../iteration/penalised.js';
import type { Measures, Status } from '../../iteration/result.js';
import { asBlock, Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { unsupported } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import { Resource } from '../../runtime/resource.js';
import { type DampedSystem, type Norms, Optimality, type Pencil } from './damped-system.js';
import { choleskyInverse, luInverse, qrInverse, svdInverse } from './dense-inverses.js';
import { DensePencil } from './dense-pencil.js';
import { fourierInverse, type Inverse, isOrthonormal, orthonormalInverse } from './transform-inverses.js';

export type DirectMethod = 'orthonormal' | 'fourier' | 'lu' | 'cholesky' | 'qr' | 'svd';

const METHODS: Record<
  DirectMethod,
  { needs: string; build(dense: DensePencil, lambda: number): Inverse | undefined }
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
  svd: { needs: 'a problem without a regulariser', build: svdInverse },
};

/** An SVD, which serves every λ, costs about as much as this many QR factorisations. */
const QR_BEFORE_SVD = 8;
/** And as much as this many of any kind. */
const LAMBDAS_BEFORE_SVD = 60;

class Factorisation extends Resource {
  readonly inverse: Inverse | undefined;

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

  solve(B: Matrix, lambda: number, X: Matrix): void {
    if (this.current?.lambda !== lambda || !this.methods.includes(this.method)) this.factor(lambda);
    scope(() => this.current?.inverse?.(B, X));
  }

  /** Solves each row for its own λ by one SVD. False if there is none, or too few λ have come to pay for it. */
  solveEach(B: Matrix, lambdas: Float64Array, X: Matrix): boolean {
    if (!this.methods.includes('svd') || this.lambdaCount + B.rows < LAMBDAS_BEFORE_SVD) return false;
    this.lambdaCount += B.rows;
    scope(() => svdInverse(this.dense, lambdas)?.(B, X));
    return true;
  }

  /** Gives up the method whose answer failed the test. False if it is the last one. */
  demote(): boolean {
    const later = this.methods.slice(this.methods.indexOf(this.method) + 1);
    if (later.length > 0) this.methods = later;
    return later.length > 0;
  }

  dispose(): void {
    this.current?.dispose();
    this.dense.dispose();
  }

  private factor(lambda: number): void {
    this.current?.dispose();
    this.current = undefined;
    const isSvdCheaper = this.qrCount >= QR_BEFORE_SVD || this.lambdaCount++ >= LAMBDAS_BEFORE_SVD;
    if (isSvdCheaper && this.methods.includes('svd')) this.methods = ['svd'];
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
  private norms: Norms | undefined;
  private hasSolved = false;

  constructor(
    private readonly system: DampedSystem,
    private readonly solver: DirectSolver,
    readonly x: Vector,
  ) {
    this.residual = Vector.empty(system.rows);
    this.gradient = Vector.empty(system.cols);
  }

  get method(): string {
    return this.solver.method;
  }

  stop(): Status | undefined {
    if (!this.hasSolved) return undefined;
    if (this.system.test.holds(this.evaluate())) return 'converged';
    const isUsable = this.x.isFinite();
    if (!isUsable) this.norms = this.system.evaluate(this.x.fill(0), this.residual, this.gradient);
    if (this.solver.demote()) return undefined;
    return isUsable ? 'stalled' : 'diverged';
  }

  step(): void {
    this.solver.solve(asBlock(this.system.b), this.system.test.lambda, asBlock(this.x));
    this.hasSolved = true;
    this.norms = undefined;
  }

  measure(): Measures {
    return this.system.test.measures(this.evaluate());
  }

  private evaluate(): Norms {
    this.norms ??= this.system.evaluate(this.x, this.residual, this.gradient);
    return this.norms;
  }
}

function blockNorms({ A, L }: Pencil, lambda: Lambdas, B: Matrix, X: Matrix): Norms[] {
  const lengths = (M: Matrix): Float64Array => M.rowSquares(Vector.empty(M.rows)).sqrt().toArray();
  const residuals = A.residualBlock(X, B);
  const gradients = A.adjointBlock(residuals, Matrix.empty(X.rows, X.cols));
  const penalised = L?.applyBlock(X, Matrix.empty(X.rows, L.rows)) ?? X;
  const pulls = L?.adjointBlock(penalised, Matrix.empty(X.rows, X.cols)) ?? X.clone();
  gradients.data.add(1, pulls.scale(lambdaVector(lambda, X.rows)).data);
  const [residual, penalty, gradient, x, b] = [residuals, penalised, gradients, X, B].map(lengths);
  return Array.from(x, (size, i) => ({
    residual: residual[i],
    penalty: Math.sqrt(lambdaAt(lambda, i)) * penalty[i],
    gradient: gradient[i],
    x: size,
    b: b[i],
  }));
}

/** Solves for every row of B by matrix products. A row whose solution fails the test is left unsolved. */
export function solveBlockDirectly(
  solver: DirectSolver,
  B: Matrix,
  lambda: Lambdas,
  tolerance: number | undefined,
): BlockOutcome | undefined {
  const { pencil } = solver.dense;
  const x = Matrix.empty(B.rows, pencil.A.cols);
  if (typeof lambda === 'number') solver.solve(B, lambda, x);
  else if (!solver.solveEach(B, lambda, x)) return undefined;
  const measures = scope(() => blockNorms(pencil, lambda, B, x)).map((norms, i) => {
    const test = new Optimality(pencil, lambdaAt(lambda, i), tolerance);
    return test.holds(norms) ? test.measures(norms) : undefined;
  });
  return {
    x,
    method: typeof lambda === 'number' ? solver.method : 'svd',
    statuses: measures.map((found) => found && 'converged'),
    iterations: new Int32Array(B.rows).fill(1),
    measuresAt: (i) => measures[i] as Measures,
  };
}
