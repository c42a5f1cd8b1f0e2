import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { writeArray } from '../../src/io/index.js';
import { launchChromium } from '../support/browser.js';
import { commandIn } from '../support/command.js';
import { scratchFolder } from '../support/files.js';
import { seeded } from '../support/random.js';

const at = scratchFolder();
const wellposed = commandIn(at());
const random = seeded(1);

let browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

/** Opens the report of a command, and checks that it ran cleanly, asked for nothing and drew every chart. */
async function reportOf(words) {
  wellposed([...words, '--report', 'report.html']);
  const page = await browser.newPage();
  const troubles = [];
  page.on('pageerror', (error) => troubles.push(error.message));
  page.on('console', (message) => troubles.push(message.text()));
  page.on('request', (request) => request.url().endsWith('report.html') || troubles.push(request.url()));
  await page.goto(pathToFileURL(at('report.html')).href);
  const colouredPixels = await page.$$eval('.chart', (charts) =>
    charts.map((chart) => {
      const canvas = chart.querySelector('canvas');
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      return data.filter((red, k) => k % 4 === 0 && Math.abs(red - data[k + 2]) > 60).length;
    }),
  );
  expect(troubles).toEqual([]);
  expect(Math.min(...colouredPixels)).toBeGreaterThan(20);
  return {
    page,
    captions: await page.locator('figcaption').allTextContents(),
    text: await page.innerText('body'),
  };
}

it('shows a regression, with names as text', async () => {
  const name = '</script><b id=injected>bold</b>';
  const rows = random.matrix(40, 3).map(([u, v, noise]) => `${u},${v},${3 * u - v + 0.1 * noise}`);
  at('<i id=injected>.csv', [`${name},plain,y`, ...rows].join('\n'));
  const { page, captions, text } = await reportOf([
    'solve',
    '<i id=injected>.csv',
    '--target',
    'y',
    '--penalty',
    'l1',
    '--noise-std',
    '0.2',
  ]);
  expect(await page.locator('#injected').count()).toBe(0);
  expect(text).toContain(name);
  expect(text).toMatch(
    /<i id=injected>\.csv.*Converged.*discrepancy.*exceeds the least possible by at most/s,
  );
  expect(captions.join('\n')).toMatch(
    /entries of x\nData and fit\nResidual.*\nMeasures.*\nThe rule discrepancy/,
  );
});

it('shows warnings and the rank', async () => {
  at('twins.csv', ['u,v,w,y', ...random.matrix(20, 3).map(([u, w, y]) => [u, u, w, y])].join('\n'));
  const { page, text } = await reportOf('solve twins.csv --target y'.split(' '));
  expect(await page.innerText('.warning')).toMatch(/^Warning: .*rank 2 of 3.*\(rank-deficient\)$/);
  expect(text).toMatch(/^rank\s+2$/m);
});

it('shows a picture before and after, and admits to an early stop', async () => {
  await writeArray(at('in.png'), { data: random.vector(24 * 30 * 3), shape: [24, 30, 3] });
  const { page, captions, text } = await reportOf(
    'deblur in.png --gaussian 1 --lambda 0.01 --max-iterations 5'.split(' '),
  );
  expect(text).toContain('Not converged');
  expect(captions.join('\n')).toMatch(/^Before.*\nAfter/);
  expect(await page.$$eval('img', (images) => images.map((image) => image.naturalWidth))).toEqual([
    30, 30, 30,
  ]);
});
