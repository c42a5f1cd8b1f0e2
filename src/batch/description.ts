// Operators as data. A description names one of the functions below, so that rebuilding it runs no foreign code.
import * as library from '../index.js';
import { ComplexMap } from '../operators/algebra/complex.js';
import { CallbackMap } from '../operators/callback.js';
import { readOperator } from '../operators/convert.js';
import { LinearMap } from '../operators/linear-map.js';
import { DenseMap } from '../operators/matrices/dense.js';
import { Float32DenseMap } from '../operators/matrices/float32-dense.js';
import { Float32SparseMap, SparseMap } from '../operators/matrices/sparse.js';
import { type Recipe, recordedRecipe } from '../operators/recipe.js';
import type { Operator, OperatorLike } from '../operators/types.js';
import { checkChoice } from '../runtime/checks.js';
import { invalid, unsupported } from '../runtime/errors.js';
import { scope } from '../runtime/heap.js';
import type { Span } from '../runtime/span.js';
import type { OperatorDescription } from './types.js';
import { asBuffer, revive, toJson } from './wire.js';

const FORMAT = 'wellposed-operator';
const VERSION = 1;
export const MODULE = 'module';

// biome-ignore format: one list of names
export const OPERATOR_TYPES = [
  'blockDiagonal', 'circulant', 'complexify', 'compose', 'convolution', 'cumulativeSum', 'dct', 'dense', 'diagonal',
  'dst', 'fft', 'gradient', 'hstack', 'identity', 'kronecker', 'laplacian', 'nufft', 'partialFourier', 'radon',
  'realPart', 'restriction', 'rfft', 'scale', 'selectColumns', 'selectRows', 'sparse', 'sum', 'toeplitz', 'transpose',
  'vstack', 'wavelet',
] as const;

const FACTORIES = library as unknown as Record<
  (typeof OPERATOR_TYPES)[number],
  (...given: unknown[]) => Operator
>;

export function isDescription(value: unknown): value is OperatorDescription {
  return (value as OperatorDescription | undefined)?.format === FORMAT;
}

export function descriptionOf(type: string, given: readonly unknown[]): OperatorDescription {
  return { format: FORMAT, version: VERSION, type, arguments: given };
}

export type Entries = Float64Array | Float32Array | Int32Array | Uint16Array;

/** Gives a span's entries outside the heap. If there is an `owner`, the span lasts as long as that does. */
export type Take = (span: Span<Entries>, owner: LinearMap | undefined) => Entries;

const copy: Take = (span) => span.toArray();

function recipeOf(map: LinearMap, name: string, take: Take): Recipe {
  const known = recordedRecipe(map);
  if (known) return known;
  if (map instanceof ComplexMap) return { type: 'complexify', arguments: map.parts };
  const { rows, cols } = map;
  if (map instanceof SparseMap || map instanceof Float32SparseMap) {
    const { starts, indices, values, entries, single } = map.matrix;
    const [used, data] = [indices, values].map((span) => take(span.part(0, entries), map));
    const matrix = { format: 'csr', rows, cols, indptr: take(starts, map), indices: used, data };
    return { type: 'sparse', arguments: single ? [matrix, { precision: 'float32' }] : [matrix] };
  }
  if (map instanceof Float32DenseMap)
    return { type: 'dense', arguments: [take(map.entries, map), rows, cols, { precision: 'float32' }] };
  if (map instanceof CallbackMap || map.complexInput || map.complexOutput)
    throw unsupported(
      `${name} has code of its own, which cannot be sent; export it from a module and give fromModule(path)`,
    );
  // Any other operator travels as its entries.
  const matrix = map.toMatrix();
  const whole = map instanceof DenseMap && matrix.data.length === rows * cols ? matrix : matrix.clone();
  return { type: 'dense', arguments: [take(whole.data, whole === matrix ? map : undefined), rows, cols] };
}

function describeMap(map: LinearMap, name: string, take: Take): OperatorDescription {
  const { type, arguments: given } = scope(() => recipeOf(map, name, take));
  const described = given.map((value) =>
    value instanceof LinearMap ? describeMap(value, `a part of ${name}`, take) : value,
  );
  return descriptionOf(type, described);
}

/** A description whose typed arrays are still typed arrays. */
export function rawDescription(A: unknown, name: string, take: Take = copy): OperatorDescription {
  // An operator that is made here ends with the scope, and so is copied at once.
  if (!isDescription(A))
    return scope(() => describeMap(readOperator(A, name), name, A instanceof LinearMap ? take : copy));
  return revive(structuredClone(A), (text: string) =>
    Buffer.from(String(text), 'base64'),
  ) as OperatorDescription;
}

function asJson(description: OperatorDescription): OperatorDescription {
  return JSON.parse(toJson(description, (bytes) => asBuffer(bytes).toString('base64')));
}

export function checkDescription(description: unknown): OperatorDescription {
  if (!isDescription(description)) throw invalid('the description', 'one from describeOperator', description);
  if (description.version !== VERSION)
    throw invalid("the description's version", `${VERSION}`, description.version);
  if (!Array.isArray(description.arguments))
    throw invalid("the description's arguments", 'an array', description.arguments);
  return description;
}

/** The operator of a raw description. */
export function build(description: unknown): Operator {
  const { type, arguments: given } = checkDescription(description);
  if (type === MODULE)
    throw unsupported('only a pool or a worker loads a module, and only for a whole operator');
  const make = FACTORIES[checkChoice(type, "the description's type", OPERATOR_TYPES)];
  return make(...given.map((value) => (isDescription(value) ? build(value) : value)));
}

/** Any built-in operator or matrix as plain JSON, which later releases will still read. */
export function describeOperator(A: OperatorLike): OperatorDescription {
  return asJson(rawDescription(A, 'A'));
}

/** The operator that a description stands for. It never loads a module. */
export function operatorFrom(description: OperatorDescription): Operator {
  return build(rawDescription(checkDescription(description), 'the description'));
}

/**
 * Names your own operator or penalty by the module that exports it. If the export is a function, each worker calls it
 * once with `given`. For a pool, `module` is a path or file URL; for a queue, a name that the workers have allowed.
 */
export function fromModule(
  module: string | URL,
  exportName = 'default',
  ...given: unknown[]
): OperatorDescription {
  if (!(module instanceof URL) && (typeof module !== 'string' || module === ''))
    throw invalid('module', 'a path, a file URL or a name', module);
  if (typeof exportName !== 'string') throw invalid('exportName', 'a string', exportName);
  return asJson(descriptionOf(MODULE, [String(module), exportName, ...given]));
}
