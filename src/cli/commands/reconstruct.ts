import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseSlice } from '../../io/slices.js';
import type { Slice } from '../../io/types.js';
import type { Session } from '../session.js';
import { addSolvingFlags } from '../solving-command.js';
import { OWN_OPTIONS, run } from '../tomography/run.js';
import { toNumber, toShape } from '../values.js';

function toRows(text: string): Slice {
  const slice = parseSlice(text);
  if (slice?.length !== 1)
    throw new InvalidArgumentError('Expected a row or a range of them, such as 12, 100:200 or ::10.');
  return slice;
}

export function define(command: Command, session: Session): void {
  command
    .description(
      'Recover a picture or volume from its projections. The default penalty is tv; --method fbp is filtered back-projection.',
    )
    .argument(
      '<sinogram>',
      'a Data Exchange or NXtomo file, a sinogram of views × rays, or a stack of views × rows × rays',
    )
    .optionsGroup('Scan:')
    .option(
      '--flat <file>',
      'frames of the open beam; with them the data are counts, and otherwise line integrals',
    )
    .option('--dark <file>', 'frames without the beam')
    .option(
      '--mask <file>',
      'white for the rays to leave out, which may be NaN; shaped like the data or like one view',
    )
    .option('--row-weights <file>', 'a weight for each ray, shaped like a mask')
    .option('--slices <rows>', 'which rows of the detector, from 0: such as 12, 100:200 or ::10', toRows)
    .option('--keep-rings', 'do not take the stripes out of the sinogram')
    .option('--transpose', 'the views are in columns, as scikit-image and MATLAB store them')
    .optionsGroup('Geometry:')
    .option('--arc <degrees>', 'the views are spread evenly from 0 up to this angle (default 180)', toNumber)
    .addOption(new Option('--angles <file>', 'the angle of each view, in degrees').conflicts('arc'))
    .option(
      '--centre <ray>',
      'where the axis falls on the detector, from 0 (default: found from the views)',
      toNumber,
    )
    .option(
      '--size <shape>',
      "of the picture, such as 256 or 200x300 (default: the detector's width)",
      toShape,
    )
    .option('--spacing <pixels>', 'between rays (default 1)', toNumber)
    .option('--source-distance <pixels>', 'for a fan beam: from the source to the axis', toNumber)
    .option('--detector-distance <pixels>', 'for a fan beam: from the axis on to the detector', toNumber);
  addSolvingFlags(command, {
    examples: [
      'scan.h5 --out volume.tif',
      'views.tif --flat flat.tif --dark dark.tif --slices 100 --method fbp --out slice.tif',
      'radon.mat --transpose --angles theta.csv --out slice.png --stretch',
    ],
    sets: OWN_OPTIONS,
  }).action((word: string) =>
    run(word, command.opts(), ['wellposed', ...(command.parent?.args ?? [])].join(' '), session),
  );
}
