// From a table with text to a model, and from the model to predictions.
import { existsSync, readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { commandIn } from '../support/command.js';
import { scratchFolder } from '../support/files.js';
import { range } from '../support/reference.js';

const at = scratchFolder();
const wellposed = commandIn(at());
const SAMPLE = readFileSync(new URL('files/model-version-1.json', import.meta.url), 'utf8');

function json(words) {
  const { status, stdout, stderr } = wellposed(`${words} --json`);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

const KINDS = { '1Fam': 0, None: 4, 'two, joined': -3 };
const houses = range(24).map((i) => {
  const [kind, effect] = Object.entries(KINDS)[i % 3];
  const [area, hasPool, zone] = [50 + ((i * i) % 17), i % 4 === 0, 10 * (i % 5 < 2)];
  return {
    id: `h${i}`,
    kind: `"${kind}"`,
    area,
    pool: hasPool ? 'TRUE' : 'FALSE',
    zone,
    price: 7 + 2 * area + effect + 5 * hasPool + zone,
  };
});
const csv = (rows, names = Object.keys(rows[0])) =>
  [names, ...rows.map((row) => names.map((name) => row[name]))].join('\n');
const FIT = 'solve houses.csv --target price --intercept';

beforeAll(() => {
  at('houses.csv', csv(houses));
  at('sample.json', SAMPLE);
  json(`${FIT} --indicators --categories zone --model fit.json`);
});

test('text, true and false, and named columns of numbers become indicators', () => {
  const { names, x, intercept, rSquared, rank } = json(`${FIT} --indicators --categories zone`);
  expect(names).toEqual(['kind=None', 'kind=two, joined', 'area', 'pool=true', 'zone=10']);
  expect([intercept, ...x, rSquared, rank]).toBeNear([7, 4, -3, 2, 5, 10, 1, 5], 1e-10);
  const without = json('solve houses.csv --target price --indicators');
  expect(without.x.slice(0, 3)).toBeNear([7, 11, 4], 1e-10);
});

test('the note on text that is left out names the flag, and the summary has R² and the rank', () => {
  const { stderr } = wellposed(`${FIT} --penalty l1 --lambda 1`);
  expect(stderr).toMatch(/left out of the fit: "kind", "pool"; --indicators/);
  expect(stderr).toMatch(/^R² +0\.\d+\nrank +2$/m);
});

test('predict matches columns by name, and minds nothing in the others', () => {
  const rows = houses.map((row, i) => ({
    ...row,
    pool: i % 4 ? 'False' : 'True',
    price: '',
    remark: i % 2 ? 'NA' : 3,
  }));
  at('new.csv', csv(rows, ['id', 'zone', 'remark', 'pool', 'area', 'kind', 'price']));
  const { predictions, names } = json('predict fit.json new.csv');
  expect(predictions).toBeNear(
    houses.map(({ price }) => price),
    1e-12,
  );
  expect(names).toEqual(houses.map(({ id }) => id));
  at('one.csv', csv([houses[1]], ['kind', 'area', 'pool', 'zone']));
  expect(json('predict fit.json one.csv').predictions).toBeNear([houses[1].price], 1e-12);
});

test('a model of version 1 still predicts', () => {
  const { stdout } = wellposed('predict sample.json -', 'patient,ward,dose\n=1+1,east,2\nbo,west,8\n');
  expect(stdout).toBe(`patient,probability,class\n'=1+1,0.5,ill\nbo,${1 / (1 + Math.exp(-1))},well\n`);
});

test('a target of two words is fitted by the logistic loss, also on categories alone', () => {
  const outcomes = ['a,no', 'a,no', 'a,no', 'a,yes', 'b,yes', 'b,yes', 'b,no'];
  at('trial.csv', ['arm,cured', ...outcomes].join('\n'));
  const fit = json(
    'solve trial.csv --target cured --loss logistic --intercept --indicators --model trial.json',
  );
  expect(fit.accuracy).toBeCloseTo(5 / 7, 12);
  const { predictions, classes } = json('predict trial.json trial.csv');
  expect([predictions[0], predictions[6]]).toBeNear([1 / 4, 2 / 3], 1e-7);
  expect([classes[0], classes[6]]).toEqual(['no', 'yes']);
});

test('a matrix without names is matched by place, and its intervals are written', () => {
  at('A.csv', '0,1\n1,0.5\n2,7\n3,1\n4,2');
  at('b.csv', '0\n2\n1\n3\n5');
  const words = 'solve A.csv b.csv --intercept --uncertainty --level 0.9';
  const { x, intercept, standardErrors, interval, resolution } = json(
    `${words} --model plain.json --out x.csv`,
  );
  const written = readFileSync(at('x.csv'), 'utf8');
  expect(written.split('\n').slice(0, 2)).toEqual([
    'x,"standard error",lower,upper,resolution',
    [x, standardErrors, interval.lower, interval.upper, resolution].map(([first]) => first).join(),
  ]);
  expect(wellposed(words).stdout).toBe(written);
  expect(json('predict plain.json A.csv').predictions[2]).toBeCloseTo(intercept + 2 * x[0] + 7 * x[1], 12);
  expect(wellposed('predict plain.json -', '1.5,2,3\n4,5,6').stderr).toMatch(/found 3 columns; expected 2/);
});

test.each([
  ['ward,age\neast,3', /needs the column "dose"; found "ward", "age"/],
  [
    'ward,dose\neast,3\nWest,4',
    /row 2 .* "ward" that the fit never saw: found "West"; expected one of "east", "west"/,
  ],
  ['ward,dose\neast,3\neast,NA\nwest,1', /line 3, column 2/],
  ['ward,dose,dose\neast,3,4', /several columns are named "dose"/],
  ['1,2\n3,5', /found no header/],
])('predict refuses the table %j', (table, message) => {
  expect(wellposed('predict sample.json -', table)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

test.each([
  ['ward,dose\neast,1', /not a model/],
  [SAMPLE.replace('"version": 1', '"version": 2'), /version 2; this release reads version 1/],
  [SAMPLE.replace('0.5', 'null'), /damaged in its entry "columns"/],
])('predict refuses a file that is no sound model (%#)', (text, message) => {
  at('bad.json', text);
  expect(wellposed('predict bad.json houses.csv')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test.each([
  [`${FIT} --model houses.csv`, /writes JSON/],
  [`${FIT} --model no.json --out no.json`, /named for two outputs/],
  [`${FIT} --model no.json --level 0.9`, /need --uncertainty/],
  [`${FIT} --model no.json --categories zoen`, /"zoen"/],
  ['solve houses.csv --target kind --model no.json', /needs two classes; found 3/],
])('%s is refused', (words, message) => {
  expect(wellposed(words)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(existsSync(at('no.json'))).toBe(false);
});
