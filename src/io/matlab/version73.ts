// Version 7.3 MAT-files: HDF5 with the axes in the opposite order, and MATLAB's classes in attributes.
import type { Dataset, File, Group, Reference } from 'h5wasm';
import { type Library, numbersIn, readDataset, shapeOfDataset, withFile } from '../arrays/hdf5-file.js';
import type { Contents } from '../contents.js';
import { badFile, claimedSize } from '../limits.js';
import { type OnDemand, runsOf } from '../slices.js';
import { eachCompressed, partsOf, reverseAxes, SparseBuilder } from '../stored.js';
import type { Decoding, DenseArray, SparseArray } from '../types.js';
import { fieldName, type Member, type Value } from './tree.js';

const NUMBER_CLASSES = /^(double|single|logical|u?int\d+)$/;
const MAX_CELLS: number = 2 ** 20;

type Entity = Dataset | Group;

function attribute(entity: Entity, name: string): unknown {
  return entity.attrs[name]?.value;
}

/** The members can be opened for as long as `file` is open. */
export function variablesOf(
  library: Library,
  contents: Contents,
  file: File,
  note: Decoding['note'],
): Member[] {
  const isReferences = (entity: Dataset): boolean => entity.metadata.ref_type === 'object';

  function* referred(cells: Dataset, nameOf: (index: number, count: number) => string): Generator<Member> {
    const count = claimedSize(shapeOfDataset(cells), MAX_CELLS);
    for (const [index, reference] of ([cells.value].flat() as Reference[]).entries())
      yield [nameOf(index, count), () => inspect(file.dereference(reference))];
  }

  function* fieldsOf(struct: Group): Generator<Member> {
    for (const field of struct.keys()) {
      const entity = struct.get(field);
      // Each field of a struct array is a list of references without a class.
      if (entity instanceof library.Dataset && isReferences(entity) && !attribute(entity, 'MATLAB_class'))
        yield* referred(entity, (index, count) => fieldName(field, index, count));
      else yield [fieldName(field, 0, 1), () => inspect(entity)];
    }
  }

  function readSparse(group: Group): SparseArray {
    const read = (name: string): DenseArray => {
      const part = group.get(name);
      if (!(part instanceof library.Dataset)) return { data: new Float64Array(), shape: [0] };
      return readDataset(library, contents, part, runsOf(shapeOfDataset(part)), note);
    };
    const [values, rows, starts] = [read('data'), read('ir').data, read('jc').data];
    const parts = partsOf(values);
    if (values.data.length !== parts * rows.length) throw badFile('the sparse matrix is damaged');
    const shape = [Number(attribute(group, 'MATLAB_sparse')), starts.length - 1];
    const matrix = new SparseBuilder(shape, rows.length, parts === 2);
    eachCompressed(starts, shape[1], rows.length, (j, k) => matrix.add(rows[k], j, values.data, k * parts));
    return matrix.finish();
  }

  function onDemand(dataset: Dataset): OnDemand {
    const { path } = dataset;
    return {
      shape: shapeOfDataset(dataset).toReversed(),
      read: (runs) =>
        withFile(library, contents, (again) =>
          reverseAxes(readDataset(library, contents, again.get(path) as Dataset, runs.toReversed(), note)),
        ),
    };
  }

  function inspect(entity: unknown): Value {
    if (entity instanceof library.Group) {
      if (attribute(entity, 'MATLAB_sparse') !== undefined) return { read: () => readSparse(entity) };
      return attribute(entity, 'MATLAB_class') === 'struct' ? { members: () => fieldsOf(entity) } : {};
    }
    // An empty array stores its size in place of its entries.
    if (!(entity instanceof library.Dataset) || attribute(entity, 'MATLAB_empty')) return {};
    if (isReferences(entity)) return { members: () => referred(entity, (index) => `{${index + 1}}`) };
    const isNumbers = NUMBER_CLASSES.test(String(attribute(entity, 'MATLAB_class') ?? 'double'));
    return isNumbers && numbersIn(entity.metadata) ? { read: () => onDemand(entity) } : {};
  }

  return file
    .keys()
    .filter((name) => !name.startsWith('#'))
    .map((name) => [name, () => inspect(file.get(name))]);
}
