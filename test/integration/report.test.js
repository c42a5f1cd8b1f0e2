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

/** In the page: keeps the box of every upright text on a canvas, since that was last cleared. */
function recordLabels() {
  const { prototype } = CanvasRenderingContext2D;
  const { fillText, clearRect } = prototype;
  prototype.clearRect = function (...given) {
    this.canvas.labels = [];
    clearRect.apply(this, given);
  };
  prototype.fillText = function (text, x, y) {
    const size = this.measureText(text);
    const across = [x - size.actualBoundingBoxLeft, x + size.actualBoundingBoxRight];
    const down = [y - size.actualBoundingBoxAscent, y + size.actualBoundingBoxDescent];
    if (text && x !== 0) this.canvas.labels.push({ text, across, down });
    fillText.call(this, text, x, y);
  };
}

/** In the page: the labels that overlap or are cut off, and the charts that have too few. */
function misplacedLabels() {
  const meet = (p, q) => p[0] < q[1] && q[0] < p[1];
  return [...document.querySelectorAll('canvas')].flatMap(({ labels, width }) => {
    const isMisplaced = (own, k) =>
      own.across[0] < 0 ||
      own.across[1] > width ||
      labels.slice(0, k).some((other) => meet(own.across, other.across) && meet(own.down, other.down));
    return labels.length < 4 ? 'too few labels' : labels.filter(isMisplaced).map(({ text }) => text);
  });
}

/** Opens the report of a command, and checks that it ran cleanly, asked for nothing and drew every chart. */
async function reportOf(words) {
  wellposed([...words, '--report', 'report.html']);
  const page = await browser.newPage();
  const troubles = [];
  page.on('pageerror', (error) => troubles.push(error.message));
  page.on('console', (message) => troubles.push(message.text()));
  page.on('request', (request) => request.url().endsWith('report.html') || troubles.push(request.url()));
  await page.addInitScript(recordLabels);
  await page.goto(pathToFileURL(at('report.html')).href);
  const colouredPixels = await page.$$eval('.chart', (charts) =>
    charts.map((chart) => {
      const canvas = chart.querySelector('canvas');
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      return data.filter((red, k) => k % 4 === 0 && Math.abs(red - data[k + 2]) > 60).length;
    }),
  );
  expect(troubles).toEqual([]);
  expect(await page.evaluate(misplacedLabels)).toEqual([]);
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
    /^Observed against fitted\nResiduals against fitted\nThe path.*\nThe rule discrepancy.*\nMeasures/,
  );
});

it('shows intervals by name, and the errors of cross-validation', async () => {
  const rows = random
    .matrix(90, 3)
    .map(([u, v, noise], i) => [1e7 * u, v, 'abc'[i % 3], 1e6 * (1234 + u + (i % 3) + noise)]);
  at('houses.csv', ['area,age,district,price', ...rows].join('\n'));
  const words =
    'solve houses.csv --target price --intercept --indicators --standardise --lambda cv --uncertainty';
  const { names, x, interval } = JSON.parse(wellposed(`${words} --json`).stdout);
  const { page, text } = await reportOf(words.split(' '));
  const cells = await page.$$eval('.coefficients tbody tr', (all) =>
    all.map((row) => [...row.cells].map((cell) => cell.textContent)),
  );
  expect(cells.map(([name]) => name)).toEqual(names);
  for (const [j, [, value, , ends]] of cells.entries())
    expect([value, ...ends.split(' to ')].map(Number)).toBeNear(
      [x[j], interval.lower[j], interval.upper[j]],
      1e-3,
    );
  expect(text).toMatch(/R².*95% interval.*leave out the bias.*held-out error.*\+ standard error/s);
});

it('draws a band around a curve, whatever the length of its names', async () => {
  const names = Array.from({ length: 210 }, (_, j) => `absorbance at ${900 + j} nm`);
  at('spectra.csv', [[...names, 'y'], ...random.matrix(30, 211)].join('\n'));
  const { captions } = await reportOf('solve spectra.csv --target y --lambda 10 --uncertainty'.split(' '));
  expect(captions[0]).toBe('The entries of x, with their 95% intervals');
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
