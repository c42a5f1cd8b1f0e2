// NIST's certified linear regressions, from Debian's gretl-data, and R's lm on a table from r-cran-modeldata.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { uncertainty } from '../../src/index.js';
import { commandIn } from '../support/command.js';
import { scratchFolder } from '../support/files.js';
import { python } from '../support/python.js';
import { range } from '../support/reference.js';

const NIST = '/usr/share/gretl/data/nist';
const NAMES = [
  'Norris',
  'Pontius',
  'NoInt1',
  'NoInt2',
  'Filip',
  'Longley',
  ...range(5).map((k) => `Wampler${k + 1}`),
];
const at = scratchFolder();
const wellposed = commandIn(at());

function solved(words) {
  const { status, stdout, stderr } = wellposed(`solve ${words} --json`);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

function readCertified(name) {
  const text = readFileSync(`${NIST}/${name}.dat`, 'utf8');
  const parameters = [...text.matchAll(/^\s+B(\d+)\s+(\S+)\s+(\S+)\s*$/gm)];
  const [, first, last] = /Data\s+\(lines (\d+) to (\d+)\)/.exec(text);
  const rows = text
    .split('\n')
    .slice(first - 1, Number(last))
    .map((line) => line.trim().split(/\s+/).map(Number));
  return {
    A: rows.map(([, ...x]) =>
      x.length > 1 ? [1, ...x] : parameters.map(([, power]) => x[0] ** Number(power)),
    ),
    b: rows.map(([y]) => y),
    certified: parameters.map(([, , value]) => Number(value)),
    deviations: parameters.map(([, , , value]) => Number(value)),
    hasIntercept: parameters[0][1] === '0',
  };
}

/** The correct digits of the worst entry. NIST certifies fifteen. */
function digits(x, certified) {
  return Math.min(15, ...certified.map((value, j) => -Math.log10(Math.abs(x[j] / value - 1))));
}

test.each(NAMES)("%s gets the digits of NumPy's QR, less one", (name) => {
  const { A, b, certified, hasIntercept } = readCertified(name);
  const theirs = python(
    `import numpy as np
from scipy.linalg import solve_triangular
Q, R = np.linalg.qr(np.array(given['A'], float))
result = solve_triangular(R, Q.T @ np.array(given['b'], float))`,
    { A, b },
  );
  const least = digits(theirs, certified) - 1;
  at('A.csv', A.join('\n'));
  at('b.csv', b.join('\n'));
  const result = solved('A.csv b.csv');
  expect(result).toMatchObject({ rank: certified.length, warnings: [] });
  expect(digits(result.x, certified)).toBeGreaterThanOrEqual(least);
  if (!hasIntercept) return;
  at('A.csv', A.map((row) => row.slice(1)).join('\n'));
  const { intercept, x } = solved('A.csv b.csv --intercept');
  expect(digits([intercept, ...x], certified)).toBeGreaterThanOrEqual(least);
});

test.each(NAMES)('%s has the certified standard errors', (name) => {
  const { A, b, certified, deviations, hasIntercept } = readCertified(name);
  const plain = uncertainty(A, b).standardErrors;
  const centred =
    hasIntercept &&
    uncertainty(
      A.map((row) => row.slice(1)),
      b,
      { intercept: true },
    );
  for (const errors of centred
    ? [plain, [centred.interceptUncertainty.standardError, ...centred.standardErrors]]
    : [plain]) {
    // Two of Wampler's sets are fitted exactly.
    if (deviations[0] === 0)
      expect(Math.max(...errors.map((error, j) => error / certified[j]))).toBeLessThan(1e-8);
    else expect(digits(errors, deviations)).toBeGreaterThan(6);
  }
});

test("Chicago's ridership, with its date in milliseconds, is fitted as by R's lm", () => {
  const script = `
    table <- as.data.frame(modeldata::Chicago)
    table$date <- as.numeric(table$date) * 86400000
    write.csv(table, commandArgs(TRUE)[1], row.names = FALSE)
    table <- read.csv(commandArgs(TRUE)[1])
    fit <- lm(ridership ~ ., table)
    cat(fit$rank, sprintf('%.17g', c(deviance(fit), coef(fit), fitted(fit))))`;
  const [rank, deviance, ...rest] = execFileSync('Rscript', ['-e', script, at('chicago.csv')], {
    encoding: 'utf8',
  })
    .split(' ')
    .map(Number);
  const result = solved('chicago.csv --target ridership --intercept');
  const [names, ...rows] = readFileSync(at('chicago.csv'), 'utf8').trim().split('\n');
  expect(names).toMatch(/^"ridership",.*"date"$/);
  const [intercept, ...slopes] = rest.slice(0, result.x.length + 1);
  const fitted = rows.map((row) =>
    row
      .split(',')
      .slice(1)
      .reduce((sum, cell, j) => sum + cell * result.x[j], result.intercept),
  );
  expect(fitted).toBeNear(rest.slice(result.x.length + 1), 1e-10);
  expect(2 * result.objective).toBeNear(deviance, 1e-10);
  expect(result.intercept).toBeNear(intercept, 1e-9);
  // R leaves dependent columns out, where we share their part among them. It also counts the intercept.
  expect(result).toMatchObject({ rank: rank - 1, warnings: [{ code: 'rank-deficient' }] });
  for (const [j, name] of result.names.entries())
    if (!/^(temp_|WhiteSox|Cubs)/.test(name)) expect(result.x[j], name).toBeNear(slopes[j], 1e-9);
});
