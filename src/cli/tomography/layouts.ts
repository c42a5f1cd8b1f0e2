// Where instruments keep the parts of a scan in their files.
import { seemRadians } from '../../imaging/tomography/survey.js';
import type { ScanOptions } from '../../imaging/tomography/types.js';
import { variablesOf } from '../../io/open.js';
import { toReal } from '../../io/stored.js';
import type { Input, Inputs } from '../inputs.js';
import { usageError } from '../messages.js';

/** Arrays by their names in the file. */
export interface Layout {
  readonly projections: string;
  readonly flat?: string;
  readonly dark?: string;
  /** For each frame of `projections`: 0 a view, 1 a flat field, 2 a dark field, 3 of no use. */
  readonly keys?: Float64Array;
  readonly geometry: ScanOptions;
}

interface Container {
  readonly names: readonly string[];
  read(name: string): Promise<Float64Array>;
  /** In degrees. */
  angles(name: string | undefined): Promise<Float64Array | undefined>;
}

async function dataExchange({ names, angles }: Container): Promise<Layout | undefined> {
  const [projections, flat, dark, theta] = ['data', 'data_white', 'data_dark', 'theta'].map((part) =>
    names.find((name) => name === `/exchange/${part}`),
  );
  return projections ? { projections, flat, dark, geometry: { angles: await angles(theta) } } : undefined;
}

async function nxTomo({ names, read, angles }: Container): Promise<Layout | undefined> {
  const lists = names.filter((name) => name.endsWith('/image_key'));
  if (lists.length === 0) return undefined;
  const beside = (list: string): string => list.replace(/image_key$/, 'data');
  const list = lists.find((name) => names.includes(beside(name))) ?? lists[0];
  const entry = list.slice(0, list.indexOf('/', 1) + 1);
  const other = lists.find((name) => !name.startsWith(entry));
  if (other)
    throw usageError(
      `found several scans, with ${list} and ${other}; name one, as FILE:${entry.slice(0, -1)}`,
    );
  const keys = await read(list);
  const all = await angles(names.find((name) => name.startsWith(entry) && name.endsWith('/rotation_angle')));
  if (all && all.length !== keys.length)
    throw usageError(`found ${all.length} rotation angles; expected ${keys.length}, one for each image_key`);
  return { projections: beside(list), keys, geometry: { angles: all?.filter((_, k) => keys[k] === 0) } };
}

/** The struct of the Helsinki Tomography Toolbox. Its lengths become pixels as wide as a ray is at the axis. */
async function helsinki({ names, read }: Container): Promise<Layout | undefined> {
  const projections = names.find((name) => name.endsWith('.sinogram'));
  const [angles, ...lengths] = [
    'angles',
    'distanceSourceOrigin',
    'distanceSourceDetector',
    'effectivePixelSizePost',
  ].map((field) => projections?.replace(/sinogram$/, `parameters.${field}`) ?? '');
  if (!projections || ![angles, ...lengths].every((name) => names.includes(name))) return undefined;
  const [[source], [whole], [pixel]] = [
    await read(lengths[0]),
    await read(lengths[1]),
    await read(lengths[2]),
  ];
  const fan = {
    sourceDistance: source / pixel,
    detectorDistance: (whole - source) / pixel,
    spacing: whole / source,
  };
  return { projections, geometry: { angles: await read(angles), ...fan } };
}

/** Undefined for a plain array. Naming a layout's own projections keeps the rest of it. */
export async function layoutOf(file: Input, inputs: Inputs): Promise<Layout | undefined> {
  if (file.slice || !['hdf5', 'mat'].includes(file.format)) return undefined;
  const read = async (variable: string): Promise<Float64Array> =>
    toReal(await inputs.read({ ...file, variable }), variable).data;
  const angles = async (name: string | undefined): Promise<Float64Array | undefined> => {
    if (name === undefined) return undefined;
    const values = await read(name);
    const { units = '' } = await inputs.array({ ...file, variable: name });
    if (!/^rad/i.test(units)) {
      if (!seemRadians(values)) return values;
      inputs.note(`${file.name}: ${name} is taken to be in radians`);
    }
    return values.map((angle) => (angle * 180) / Math.PI);
  };
  const { variable = '' } = file;
  const group = variable.replace(/^\/?([^/.]*).*/, '$1');
  const names = (await variablesOf(file)).filter(
    (name) => group === '' || name.split(/[/.]/).find(Boolean) === group,
  );
  for (const recognise of [dataExchange, nxTomo, helsinki]) {
    const layout = await recognise({ names, read, angles });
    if (layout && [group, layout.projections.replace(/^\//, '')].includes(variable.replace(/^\//, '')))
      return layout;
  }
  return undefined;
}
