// What the operators of a problem let a factorisation cost.
import { CompressedRows } from '../linalg/compressed-rows.js';
import { SparseGram } from '../linalg/sparse-gram.js';
import type { LinearMap } from '../operators/linear-map.js';
import { DenseMap } from '../operators/matrices/dense.js';
import { looksLike, sparseRowsOf } from '../operators/sparsity.js';
import { currentRegion, type Region } from '../runtime/heap.js';
import type { ConvexProblem } from './convex-problem.js';

/** Up to this many unknowns, dense factorisations are as quick. */
const FEW_UNKNOWNS = 200;
/** Beyond this many, finding out the fill costs too much unless the operators are banded. */
const MANY_UNKNOWNS = 20_000;
const MOST_WORK = 1e9;
/** A factor with no more multiply-adds than this for each unknown is as good as a band. */
const BAND_WORK = 2000;

/** A, K, the linear constraints and a simplex's row of ones, one below the other. */
export interface SparseSystem {
  readonly gram: SparseGram;
  readonly rows: number;
  /** Where the rows of each of the first three begin. */
  readonly offsets: ReadonlyMap<LinearMap, number>;
}

/** It finds each thing out when first asked, and keeps it in the scope that made it. */
export class Structure {
  private readonly region: Region = currentRegion();
  private knownLook: 'banded' | 'sparse' | 'full' | undefined;
  private analysed: { system: SparseSystem | undefined } | undefined;

  constructor(private readonly problem: ConvexProblem) {}

  /** From a glance at each operator. */
  get look(): 'banded' | 'sparse' | 'full' {
    if (this.knownLook) return this.knownLook;
    const { A, form, lossForm } = this.problem;
    // The 2-norm of a group couples its rows.
    const isCoupled =
      !form || form.norm?.groups || lossForm.groups || (form.budget && form.budget.kind !== 'simplex');
    const looks =
      isCoupled || A.cols <= FEW_UNKNOWNS || (A instanceof DenseMap && A.rows < A.cols)
        ? ['full']
        : this.maps.map(looksLike);
    this.knownLook = (['full', 'sparse', 'banded'] as const).find((look) => looks.includes(look)) ?? 'full';
    return this.knownLook;
  }

  /** Whether a factorisation costs about as much as some products. */
  get isBanded(): boolean {
    return (
      this.look === 'banded' && (this.sparseSystem?.gram.work ?? Infinity) <= BAND_WORK * this.problem.A.cols
    );
  }

  /** Undefined if there is no sparse factorisation that is affordable. */
  get sparseSystem(): SparseSystem | undefined {
    const { look, problem } = this;
    if (look === 'full' || (look === 'sparse' && problem.A.cols > MANY_UNKNOWNS)) return undefined;
    this.analysed ??= { system: this.region.run(() => this.analyse()) };
    return this.analysed.system;
  }

  private get maps(): LinearMap[] {
    const { A, K, linear } = this.problem;
    return [A, K, linear?.E].filter((map) => map !== undefined);
  }

  private analyse(): SparseSystem | undefined {
    const { A, form, penalised } = this.problem;
    const [parts, offsets] = [[] as CompressedRows[], new Map<LinearMap, number>()];
    for (const map of this.maps) {
      const part = sparseRowsOf(map);
      if (!part) return undefined;
      offsets.set(
        map,
        parts.reduce((sum, { rows }) => sum + rows, 0),
      );
      parts.push(part);
    }
    if (form?.budget) parts.push(CompressedRows.rowOfOnes(penalised, A.cols));
    const stacked = CompressedRows.stacked(parts, A.cols);
    for (const part of parts) part.free();
    const gram = SparseGram.analyse(stacked, MOST_WORK);
    return gram && { gram, rows: stacked.rows, offsets };
  }
}
