// `reconstruct`, on files as instruments write them. Python makes them from the exact line integrals of discs.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { readArray } from '../../src/io/index.js';
import { commandIn } from '../support/command.js';
import { scratchFolder } from '../support/files.js';
import { PYTHON, python } from '../support/python.js';

const at = scratchFolder();
const wellposed = commandIn(at());

const MAKE_FILES = `
import h5py, numpy as np, scipy.io, tifffile
random = np.random.default_rng(0)
n, rows, centre = 48, 10, 26.4
def discs(row): return [(1, -1, 15, 0.02), (-5, 4, 2 + row / 2, 0.02)]
def integrals(row, angle, s):
    return sum(2 * mu * np.sqrt(np.maximum(0, r * r - (s - u * np.cos(angle) - v * np.sin(angle)) ** 2)) for u, v, r, mu in discs(row))
fine = (np.arange(4 * n) + 0.5) / 4 - 0.5
right, up = np.meshgrid(fine - 23.5, 23.5 - fine)
truth = [sum(mu * (np.hypot(right - u, up - v) < r) for u, v, r, mu in discs(row)) for row in range(rows)]
np.save('truth.npy', np.reshape(truth, (rows, n, 4, n, 4)).mean((2, 4)))
theta = np.arange(60) * 3.0
views = np.stack([integrals(row, np.radians(theta)[:, None], fine - centre).reshape(60, n, 4).mean(2) for row in range(rows)], 1)
beam = 30000 * (1 + 0.1 * random.normal(size=(rows, n)))
data, flat, dark = (random.poisson(200 + mean).astype('u2') for mean in (beam * np.exp(-views), beam * np.ones((5, 1, 1)), np.zeros((3, rows, n))))
with h5py.File('exchange.h5', 'w') as f:
    for name, array in dict(data=data, data_white=flat, data_dark=dark, theta=np.radians(theta)).items():
        f.create_dataset('exchange/' + name, data=array, compression='gzip')
for path, units in {'turns.h5': 'rad', 'fixed.h5': np.bytes_('radians')}.items():
    with h5py.File(path, 'w') as f:
        for name, array in dict(data=data, data_white=flat, data_dark=dark, theta=np.radians(theta + 360 * np.arange(60))).items():
            f['exchange/' + name] = array
        f['exchange/theta'].attrs['units'] = units
with h5py.File('scan.nx', 'w') as f:
    f['entry0/instrument/detector/data'] = np.concatenate([dark, flat[:2], data, 0 * data[:1], flat[2:]])
    f['entry0/instrument/detector/image_key'] = [2] * 3 + [1] * 2 + [0] * 60 + [3] + [1] * 3
    f['entry0/sample/rotation_angle'] = np.concatenate([np.zeros(5), theta, np.zeros(4)])
    f['entry0/data/data'] = h5py.SoftLink('/entry0/instrument/detector/data')
tifffile.imwrite('views.tif', data, photometric='minisblack')
tifffile.imwrite('flat.tif', flat.mean(0).astype('f4'))
np.save('dark.npy', dark)
holes = random.random((60, n)) < 0.1
np.save('holed.npy', np.where(holes, np.nan, views[:, 4]).T)
np.save('mask.npy', holes.T)
beta = np.arange(90) * 4.0
tilt = np.arctan((fine - 23.5) / 80)
fan = integrals(4, np.radians(beta)[:, None] - tilt, 80 * np.sin(tilt)).reshape(90, n, 4).mean(2)
geometry = dict(angles=beta, distanceSourceOrigin=40.0, distanceSourceDetector=60.0, effectivePixelSizePost=0.5)
scipy.io.savemat('fan.mat', dict(CtData=dict(type='2d', sinogram=fan, parameters=geometry)))
`;

beforeAll(() => execFileSync(PYTHON, ['-c', MAKE_FILES], { cwd: at() }));

const truthOf = async (rows) => (await readArray(at('truth.npy'), { slice: [rows] })).data;

it.each([
  ['exchange.h5', /theta is taken to be in radians/],
  ['turns.h5', /^$/],
  ['fixed.h5', /^$/],
  ['scan.nx', /^$/],
  ['views.tif --flat flat.tif --dark dark.npy', /^$/],
])('reconstructs every slice of %s into a stack that tifffile reads', async (words, notes) => {
  const { status, stdout, stderr } = wellposed(`reconstruct ${words} --out volume.tif`);
  expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringMatching(notes) });
  expect(Number(/centre +([\d.]+) \(found\)/.exec(stdout)[1])).toBeCloseTo(26.4, 1);
  const volume = python('import tifffile\nresult = tifffile.imread(given)', at('volume.tif'));
  expect([volume.length, volume[0].length]).toEqual([10, 48]);
  expect(volume.flat(2)).toBeNear(await truthOf(null), 0.05);
});

it('gives picked slices as they are in the whole, in any format', async () => {
  const read = async (words, name, slice) => {
    expect(wellposed(`reconstruct exchange.h5 --method fbp ${words} --out ${name}`).status).toBe(0);
    return (await readArray(at(name), { slice })).data;
  };
  const some = await read('--centre 26.4', 'all.npy', [[1, null, 4]]);
  expect(await read('--centre 26.4 --slices 1::4', 'some.npz')).toEqual(some);
  expect(await read('--centre 26.4 --slices 5', 'one.csv')).toEqual(some.subarray(48 * 48, 2 * 48 * 48));
});

it('takes a fan from its own geometry, and a mask over NaN', async () => {
  for (const words of ['fan.mat', 'holed.npy --transpose --mask mask.npy']) {
    const { x, warnings } = JSON.parse(wellposed(`reconstruct ${words} --json --report page.html`).stdout);
    expect(x).toBeNear(await truthOf(4), 0.05);
    expect(warnings).toEqual([]);
    expect(readFileSync(at('page.html'), 'utf8')).toContain('ramp-primal-dual');
  }
});

it('warns of counts without a flat field', () => {
  expect(wellposed('reconstruct views.tif --method fbp --out x.npy').stderr).toMatch(
    /warning: .*raw-intensities/,
  );
});

it.each([
  ['views.tif --flat holed.npy', /flat is 48 × 60; expected one or more frames of 10 × 48/],
  ['exchange.h5 --slices 10', /10/],
  ['exchange.h5 --centre 50', /48 rays/],
  ['exchange.h5 --source-distance 100', /--detector-distance/],
  ['holed.npy --transpose', /NaN|finite/],
])('refuses %s', (words, message) => {
  expect(wellposed(`reconstruct ${words} --out refused.tif`)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
  expect(existsSync(at('refused.tif'))).toBe(false);
});
