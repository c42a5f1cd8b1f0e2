import { afterAll, expect, it } from 'vitest';
import { built } from '../support/built.js';
import { drawn, interleaved, noisy, scenery } from '../support/pictures.js';

const imaging = built('wellposed/imaging');
const pool = built('wellposed/batch').createPool({ workers: 1 });
afterAll(() => pool.close());

const grey = noisy(scenery(32, 40), 0.03);

it.each([
  ['deblur', grey, { psf: { data: Float64Array.of(1, 2, 1), shape: [1, 3] } }],
  ['denoise', { ...interleaved([grey, grey]), depth: 8 }, undefined],
  [
    'inpaint',
    { ...grey, data: grey.data.with(99, Number.NaN) },
    { mask: drawn(32, 40, (y) => Number(y === 7)) },
  ],
  ['reconstruct', grey, { lambda: 1, maxIterations: 5 }],
])('%s gives in a pool what it gives here', async (name, image, options) => {
  const [there, here] = [await pool[name](image, options), imaging[name](image, options)];
  expect([there.x, there.image.data, there.image.shape, there.status]).toEqual([
    here.x,
    here.image.data,
    here.image.shape,
    here.status,
  ]);
});

it('refuses code, and passes on errors', async () => {
  await expect(pool.denoise(grey, { penalty: { denoise() {} } })).rejects.toThrow(/cannot be sent/);
  await expect(pool.deblur(grey, {})).rejects.toThrow(/exactly one of/);
});
