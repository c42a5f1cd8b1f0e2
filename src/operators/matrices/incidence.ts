import { CompressedRows } from '../../linalg/compressed-rows.js';
import { readVector, Vector } from '../../linalg/vector.js';
import { checkIndices, checkOptions, checkSize, type NumberArray } from '../../runtime/checks.js';
import { wrongLength } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import type { Operator } from '../types.js';
import { SparseMap } from './sparse.js';

/** Edge k runs from node `from[k]` to node `to[k]`. */
export interface Graph {
  /** How many nodes there are. */
  nodes: number;
  from: NumberArray;
  to: NumberArray;
  /** One for each edge. Default 1. */
  weights?: NumberArray;
}

/** The differences along a graph's edges: y[k] = weights[k] (x[to[k]] − x[from[k]]). */
export function incidence(graph: Graph): Operator {
  const nodes = checkSize(
    checkOptions(graph, 'incidence', ['nodes', 'from', 'to', 'weights']).nodes,
    'nodes',
  );
  const ends = [checkIndices(graph.from, 'from', nodes), checkIndices(graph.to, 'to', nodes)];
  const edges = checkSize(ends[0].length, 'the length of from');
  if (ends[1].length !== edges) throw wrongLength('to', ends[1].length, edges, 'the length of from');
  return new SparseMap(edges, nodes, () => {
    const matrix = new CompressedRows(edges, nodes, 2 * edges);
    const [starts, indices] = [matrix.starts.view(), matrix.indices.view()];
    for (let k = 0; k <= edges; k++) starts[k] = 2 * k;
    for (let k = 0; k < 2 * edges; k++) indices[k] = ends[k & 1][k >> 1];
    scope(() => {
      const weights =
        graph.weights === undefined
          ? Vector.empty(edges).fill(1)
          : readVector(graph.weights, 'weights', edges, 'the length of from');
      kernels.complexJoin(edges, weights.clone().scale(-1), weights, matrix.values);
    });
    return matrix.sumDuplicates();
  });
}
