// npm run bench:tomography [-- CASE...]: processor time on one thread, against scikit-image.
// The cases 'tooth' and 'few-views' read TomoPy's tooth.h5 from the folder WELLPOSED_DATA.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { configure } from 'wellposed';
import { reconstruct } from 'wellposed/imaging';
import { readArray, writeArray } from 'wellposed/io';
import { BIN } from '../test/support/command.js';
import { python } from '../test/support/python.js';
import { decibels, discPicture, discSinogram, evenAngles } from '../test/support/scans.js';
import { median, processorSeconds, rounded, table } from './measure.js';

configure({ threads: 1 });
process.env.OMP_NUM_THREADS = process.env.OPENBLAS_NUM_THREADS = '1';

// The peer gets line integrals with the axis already moved to its own middle.
const PEER = `
import h5py, time, numpy as np
from scipy import ndimage
from skimage.transform import iradon, iradon_sart
scan = h5py.File(given['file'])['exchange']
flat, dark, theta = scan['data_white'][:, 0].mean(0), scan['data_dark'][:, 0].mean(0), scan['theta'][:]
views = ndimage.shift(-np.log((scan['data'][:, 0] - dark) / (flat - dark)), (0, 320 - given['centre']), mode='nearest').astype(float).T
`;

async function tooth() {
  if (!process.env.WELLPOSED_DATA) throw new Error('set WELLPOSED_DATA to the folder that holds tooth.h5');
  const file = join(process.env.WELLPOSED_DATA, 'tooth.h5');
  const [counts, flat, dark, theta] = await Promise.all(
    ['data', 'data_white', 'data_dark', 'theta'].map((name) =>
      readArray(file, { variable: `/exchange/${name}` }),
    ),
  );
  return { file, counts, options: { flat, dark, angles: theta.data } };
}

const CASES = {
  async tooth() {
    const { file, counts, options } = await tooth();
    const direct = () => reconstruct(counts, { ...options, method: 'fbp' });
    const script = `${PEER}
result = []
for run in range(3):
    start = time.process_time()
    iradon(views, theta)
    result.append(time.process_time() - start)`;
    const peer = median(python(script, { file, centre: direct().centre }));
    const row = table('A slice of the tooth', 'Method', 'Seconds', "Times iradon's", 'Steps');
    row('iradon', rounded(peer), 1, '');
    const seconds = median([0, 1, 2].map(() => processorSeconds(direct).seconds)) / 2;
    row('fbp', rounded(seconds), rounded(seconds / peer), '');
    const run = processorSeconds(() => reconstruct(counts, options));
    row(
      `tv, ${run.value.status}`,
      rounded(run.seconds / 2),
      rounded(run.seconds / 2 / peer),
      run.value.iterations / 2,
    );
  },

  async 'few-views'() {
    const { file, counts, options } = await tooth();
    const angles = options.angles.filter((_, k) => k % 6 === 0);
    const few = {
      data: counts.data.filter((_, k) => Math.floor(k / 1280) % 6 === 0),
      shape: [angles.length, 2, 640],
    };
    const ours = reconstruct(few, { ...options, angles, slices: [0] });
    const { centre } = reconstruct(counts, { ...options, slices: [0], method: 'fbp' });
    // scikit-image's axis is on a pixel, and ours between four. Its picture is a disc.
    const script = `${PEER}
full, few, angles = iradon(views, theta), views[:, ::6], theta[::6]
inside = np.hypot(*(np.mgrid[:640, :640] - 320)) < 315
error = lambda x: np.linalg.norm((x - full)[inside]) / np.linalg.norm(full[inside])
result, x = [['iradon', error(iradon(few, angles))]], None
for sweep in range(1, 7):
    x = iradon_sart(few, angles, image=x)
    if sweep % 2 == 0: result.append([f'iradon_sart, {sweep} sweeps', error(x)])
result.append(['tv', error(ndimage.shift(np.reshape(given['x'], (640, 640)), 0.5))])`;
    const row = table(
      "From every sixth view, against iradon's picture from all",
      'Method',
      'Relative difference',
    );
    for (const [name, error] of python(script, { file, centre, x: ours.x })) row(name, rounded(error));
  },

  discs() {
    const [size, absorption, open] = [128, 0.02, 1e6];
    const truth = discPicture(size);
    const sinogramAt = (shift) => discSinogram(size, evenAngles(120), { centre: (size - 1) / 2 + shift });
    const row = table('Exact sinograms of discs', 'Data', 'Axis found', 'dB');
    const report = (name, { x, centre }, unit = 1) =>
      row(
        name,
        rounded(centre, 5),
        rounded(
          decibels(
            x.map((value) => value / unit),
            truth,
          ),
        ),
      );
    for (const shift of [0, 0.5, 4, -12.8, 12.8])
      report(`Axis ${shift} rays off`, reconstruct(sinogramAt(shift)));
    const { data, shape } = sinogramAt(4);
    const counts = data.map((value) => Math.round(open * Math.exp(-absorption * value)));
    report(
      'Counts, 4 rays off',
      reconstruct({ data: counts, shape }, { flat: Array(size).fill(open) }),
      absorption,
    );
  },

  async memory() {
    const folder = mkdtempSync(join(tmpdir(), 'wellposed-'));
    const [input, output] = ['views.npy', 'volume.tif'].map((name) => join(folder, name));
    const { data } = discSinogram(256, evenAngles(60));
    const peakOf = `import os, subprocess\nresult = os.wait4(subprocess.Popen(given, stdout=subprocess.DEVNULL).pid, 0)[2].ru_maxrss`;
    const row = table('Peak memory of the command', 'Slices of 256²', 'Volume, MB of doubles', 'Peak, MB');
    try {
      for (const rows of [16, 128, 1024]) {
        const stack = new Float64Array(rows * data.length).map(
          (_, k) => data[Math.floor(k / 256 / rows) * 256 + (k % 256)],
        );
        await writeArray(input, { data: stack, shape: [60, rows, 256] });
        const words = [
          process.execPath,
          BIN,
          'reconstruct',
          input,
          '--method',
          'fbp',
          '--threads',
          '1',
          '--out',
          output,
        ];
        row(rows, rows / 2, Math.round(python(peakOf, words) / 1024));
      }
    } finally {
      rmSync(folder, { recursive: true });
    }
  },
};

const asked = process.argv.slice(2);
for (const name of asked.length > 0 ? asked : Object.keys(CASES)) {
  if (!(name in CASES)) throw new Error(`No case ${name}. There are: ${Object.keys(CASES).join(', ')}`);
  await CASES[name]();
}
