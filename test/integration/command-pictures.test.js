// The restoring commands, on pictures that scikit-image ships and that SciPy and scikit-image degrade.
import { execFileSync } from 'node:child_process';
import { beforeAll, expect, it } from 'vitest';
import { readArray, writeArray } from '../../src/io/index.js';
import { commandIn } from '../support/command.js';
import { scratchFolder } from '../support/files.js';
import { PYTHON } from '../support/python.js';
import { minus, norm, range } from '../support/reference.js';

const at = scratchFolder();
const wellposed = commandIn(at());

const MAKE_FILES = `
import numpy as np, segyio
from scipy import ndimage
from skimage import data, io, transform
random = np.random.default_rng(0)
def save(name, picture, noise=0, white=255):
    samples = np.clip(picture + noise * random.normal(size=picture.shape), 0, 1) * white
    io.imsave(name, samples.round().astype('u1' if white == 255 else 'u2'), check_contrast=False)
grey = transform.resize(data.camera(), (96, 112))
save('grey.png', grey)
save('blurred.png', ndimage.gaussian_filter(grey, 2), 0.01)
psf = np.tril(np.ones((5, 7)))
save('psf.png', psf)
save('smeared.tif', ndimage.convolve(grey, psf / psf.sum()), 0.002, 65535)
colour = transform.resize(data.astronaut(), (80, 80))
alpha = np.linspace(0, 1, 6400).reshape(80, 80, 1)
save('colour.png', np.dstack([colour, alpha]))
save('noisy.png', np.dstack([colour + 0.1 * random.normal(size=colour.shape), alpha]))
holes = random.random(grey.shape) < 0.3
save('mask.png', holes)
save('holes.png', grey * ~holes)
phantom = transform.resize(data.shepp_logan_phantom(), (49, 49))
np.save('phantom.npy', phantom)
np.save('sinogram.npy', transform.radon(phantom, np.arange(40) * 4.5))
times, offsets = np.arange(100) * 0.004, np.arange(-48, 48)[:, None] * 8
phases = [(np.pi * 25 * (times - np.hypot(start, offsets / speed))) ** 2 for start, speed in [(0.1, 2500), (0.25, 3500)]]
gather = sum((1 - 2 * phase) * np.exp(-phase) for phase in phases).astype('f4')
np.save('gather.npy', gather)
gather[[5, 20, 21, 47, 60, 80]] = 0
gather[[33, 70]] = 9
segyio.tools.from_array2D('gaps.sgy', gather)
with segyio.open('gaps.sgy', 'r+', ignore_geometry=True) as file:
    file.header[33][segyio.TraceField.TraceIdentificationCode] = 2
`;

beforeAll(() => void execFileSync(PYTHON, ['-W', 'ignore', '-c', MAKE_FILES], { cwd: at() }));

const read = (name) => readArray(at(name));

/** Runs a command whose last word is its output, and reads that. */
function outputOf(words) {
  const { status, stderr } = wellposed(words);
  expect(status, stderr).toBe(0);
  return read(words.split(' ').at(-1));
}

it.each([
  ['deblur blurred.png --gaussian 2 --noise-std 0.01 --out a.png', 'grey.png', 0.8],
  ['deblur smeared.tif --psf psf.png --noise-std 0.002 --out b.tif', 'grey.png', 0.3],
  ['denoise noisy.png --out c.png', 'colour.png', 0.7],
  ['denoise noisy.png --noise-std 0.09 --penalty l1 --basis db2 --out d.png', 'colour.png', 0.95],
  ['inpaint holes.png --mask mask.png --out e.png', 'grey.png', 0.1],
])('%s', async (words, original, share) => {
  const [before, after, truth] = await Promise.all([
    read(words.split(' ')[1]),
    outputOf(words),
    read(original),
  ]);
  expect([after.shape, after.depth]).toEqual([before.shape, before.depth]);
  expect(norm(minus(after.data, truth.data))).toBeLessThan(share * norm(minus(before.data, truth.data)));
  const alpha = ({ data, shape }) => data.filter((_, k) => shape[2] === 4 && k % 4 === 3);
  expect(alpha(after)).toEqual(alpha(before));
});

it('restores many files into a folder, and goes on after one that fails', async () => {
  at('broken.png', 'no picture');
  const { status, stdout, stderr } = wellposed(
    'denoise noisy.png broken.png blurred.png --out-dir clean --out-format tif --json',
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(/broken.png.*1 of 3 files failed/s)]);
  const [colour, grey] = stdout.trim().split('\n').map(JSON.parse);
  expect(colour).toMatchObject({
    file: 'noisy.png',
    method: 'patches',
    converged: true,
    lambda: expect.any(Number),
  });
  expect([colour.parts.length, colour.x.length, grey.file]).toEqual([3, 3 * 6400, 'blurred.png']);
  expect((await read('clean/noisy.tif')).shape).toEqual([80, 80, 4]);
});

it('fills the empty cells of a table, and keeps the rest', async () => {
  at('levels.csv', 'day,level\nmon,1\ntue,NA\nwed,1\nthu,5\nfri,\nsat,5\nsun,5.5\n');
  const { data, rowNames } = await outputOf('inpaint levels.csv --out filled.csv');
  expect(rowNames).toHaveLength(7);
  expect(data).toBeNear([1, 1, 1, 5, 5, 5, 5.5], 0.01);
  expect(data[6]).toBe(5.5);
});

it("reconstructs scikit-image's sinogram the right way up", async () => {
  const { data } = await outputOf(
    'reconstruct sinogram.npy --transpose --relative-noise 0.01 --nonnegative --out slice.tif',
  );
  expect(data).toBeNear((await read('phantom.npy')).data, 0.15);
});

it('interpolates zero, dead and listed traces, and keeps the headers', async () => {
  const before = await read('gaps.sgy');
  const after = await outputOf('interpolate gaps.sgy --missing 71 --out filled.sgy');
  expect(after.data).toBeNear((await read('gather.npy')).data, 0.01);
  expect(after.data.subarray(0, 500)).toEqual(before.data.subarray(0, 500));
  expect(after.segy.file).toEqual(before.segy.file);
  expect(range(96 * 240).filter((k) => after.segy.traces[k] !== before.segy.traces[k])).toEqual([
    33 * 240 + 29,
  ]);
});

it.each([
  ['deblur blurred.png --out x.png', /exactly one of/],
  ['deblur blurred.png --gaussian 2', /--out FILE/],
  ['deblur blurred.png --gaussian 1e9 --out x.png', /--gaussian must be/],
  ['denoise noisy.png --lambda 1 --out x.csv', /x.csv: a table has at most two axes/],
  ['denoise noisy.png grey.png --out x.png', /--out-dir/],
  ['denoise noisy.png grey.png --out-dir .', /is an input/],
  ['inpaint holes.png --out x.png', /nothing is missing/],
  ['inpaint holes.png --mask psf.png --out x.png', /mask is 5 × 7; expected 96 × 112/],
  ['reconstruct sinogram.npy --angles angles.csv --out x.tif', /try with --transpose/],
])('refuses %s', async (words, message) => {
  await writeArray(at('angles.csv'), range(40));
  expect(wellposed(words)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
