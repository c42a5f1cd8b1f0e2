// HDF5, and the formats that are built on it: NeXus, Data Exchange and netCDF-4. An array is named by its path.
import type { Dataset, File } from 'h5wasm';
import { describe, unsupported } from '../../runtime/errors.js';
import type { Contents } from '../contents.js';
import { chooseVariable, MAX_VARIABLES } from '../limits.js';
import type { OnDemand } from '../slices.js';
import type { Decoding } from '../types.js';
import { type Library, loadLibrary, numbersIn, readDataset, shapeOfDataset, withFile } from './hdf5-file.js';

/** Attributes by which netCDF and NeXus turn stored numbers into values. */
const CONVENTIONS = ['scale_factor', 'add_offset', 'scaling_factor', '_FillValue', 'missing_value'];

function arraysBelow(library: Library, file: File, group: string): string[] {
  const prefix = group.replace(/\/*$/, '/');
  return library.Module.get_names(file.file_id, group, true)
    .slice(0, MAX_VARIABLES)
    .map((name) => prefix + name)
    .filter((path) => {
      const entity = file.get(path);
      return entity instanceof library.Dataset && numbersIn(entity.metadata);
    });
}

export async function variables(contents: Contents): Promise<string[]> {
  const library = await loadLibrary();
  return withFile(library, contents, (file) => arraysBelow(library, file, '/'));
}

/** The path of the array that `wanted` names, or of the only one in the group that it names. */
function locate(library: Library, file: File, wanted: string): string {
  let path = '';
  for (const name of wanted.split('/').filter(Boolean)) {
    const parent = file.get(path || '/');
    if (!(parent instanceof library.Group && parent.keys().includes(name)))
      return chooseVariable(arraysBelow(library, file, '/'), wanted);
    path += `/${name}`;
    const entity = file.get(path);
    if (entity instanceof library.ExternalLink)
      throw unsupported(
        `${describe(path)} is a link to another file; read ${describe(`${entity.filename}:${entity.obj_path}`)}`,
      );
  }
  const entity = file.get(path || '/');
  if (entity instanceof library.Group)
    return chooseVariable(arraysBelow(library, file, path || '/'), undefined);
  if (entity instanceof library.Dataset && numbersIn(entity.metadata)) return path;
  throw unsupported(`${describe(path)} is empty, or holds text or records; expected an array of numbers`);
}

function unitsOf(dataset: Dataset): string | undefined {
  const { dtype } = dataset.attrs.units;
  const isText = typeof dtype === 'string' && /^[SA]/.test(dtype);
  return isText ? String(dataset.attrs.units.value) : undefined;
}

export async function open(contents: Contents, { variable = '/', note }: Decoding): Promise<OnDemand> {
  const library = await loadLibrary();
  return withFile(library, contents, (file) => {
    const path = locate(library, file, variable);
    const dataset = file.get(path) as Dataset;
    const attributes = library.Module.get_attribute_names(file.file_id, path);
    const unapplied = attributes.filter((name) => CONVENTIONS.includes(name));
    if (unapplied.length > 0) note(`${path} is read as stored, without applying ${unapplied.join(' and ')}`);
    return {
      shape: shapeOfDataset(dataset),
      units: attributes.includes('units') ? unitsOf(dataset) : undefined,
      read: (runs) =>
        withFile(library, contents, (again) =>
          readDataset(library, contents, again.get(path) as Dataset, runs, note),
        ),
    };
  });
}
