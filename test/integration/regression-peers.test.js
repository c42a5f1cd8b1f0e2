// Fits of real tables from r-cran-modeldata, against glmnet, quantreg, scikit-learn and statsmodels.
import { execFileSync } from 'node:child_process';
import { beforeAll, expect, test } from 'vitest';
import { solve, solvePath, sparse, uncertainty } from '../../src/index.js';
import { python } from '../support/python.js';
import { range, tripletsOf } from '../support/reference.js';

const ALPHAS = [0.1, 0.03, 0.003];
const IN_R = `
suppressMessages({ library(glmnet); library(quantreg); library(modeldata) })
say <- function(name, values) cat(name, sprintf('%.17g', values), '\\n')
alphas <- c(${ALPHAS})
unit <- function(y) y / sqrt(mean((y - mean(y))^2))
tables <- list(
  concrete = list(as.matrix(concrete[, 1:8]), unit(concrete$compressive_strength)),
  ames = list(
    model.matrix(~ Gr_Liv_Area + Year_Built + Lot_Area + Neighborhood + Central_Air + Bldg_Type, droplevels(ames))[, -1],
    unit(log(ames$Sale_Price))),
  attrition = list(
    model.matrix(~ Age + MonthlyIncome + OverTime + JobRole + DistanceFromHome + MaritalStatus, attrition)[, -1],
    as.numeric(attrition$Attrition == 'Yes')))
for (name in names(tables)) {
  A <- tables[[name]][[1]]
  b <- tables[[name]][[2]]
  say(paste0(name, '.A'), t(A))
  say(paste0(name, '.b'), b)
  isLabels <- name == 'attrition'
  weights <- if (isLabels) 1 + seq_along(b) %% 3 else rep(1, length(b))
  for (ratio in c(1, 0.5)) {
    fit <- glmnet(A, b, if (isLabels) 'binomial' else 'gaussian', weights, alpha = ratio, lambda = alphas, thresh = 1e-24, maxit = 1e7)
    say(paste0(name, '.glmnet', ratio), as.matrix(coef(fit)))
  }
  if (name == 'concrete') for (q in c(0.1, 0.75)) say(paste0('rq', q), coef(rq(b ~ A, q)))
}`;

const r = {};
beforeAll(() => {
  for (const line of execFileSync('Rscript', ['-'], { input: IN_R, encoding: 'utf8', maxBuffer: 2 ** 26 })
    .trim()
    .split('\n')) {
    const [name, ...values] = line.trim().split(' ');
    r[name] = values.map(Number);
  }
});

function tableOf(name) {
  const [entries, b] = [r[`${name}.A`], r[`${name}.b`]];
  const cols = entries.length / b.length;
  return { A: b.map((_, i) => entries.slice(i * cols, (i + 1) * cols)), b };
}

/** Every coefficient by itself, so that a large intercept hides nothing. */
function expectSame(ours, theirs) {
  expect(ours.length).toBe(theirs.length);
  const errors = theirs.map((value, j) => (value === ours[j] ? 0 : Math.abs(ours[j] / value - 1)));
  expect(Math.max(...errors)).toBeLessThan(1e-6);
}
const coefficients = ({ intercept, x }) => [intercept, ...x];

test.each(['concrete', 'ames', 'attrition'].flatMap((name) => [1, 0.5].map((ratio) => [name, ratio])))(
  "the standardised path on %s with an l1 ratio of %s is glmnet's, dense and sparse",
  (name, l1Ratio) => {
    const { A, b } = tableOf(name);
    const rowWeights = b.map((_, i) => (name === 'attrition' ? 1 + ((i + 1) % 3) : 1));
    const total = rowWeights.reduce((sum, weight) => sum + weight);
    for (const matrix of [A, sparse(tripletsOf(A))]) {
      const path = solvePath(matrix, b, {
        penalty: 'elastic-net',
        loss: name === 'attrition' ? 'logistic' : 'squares',
        l1Ratio,
        rowWeights,
        intercept: true,
        standardise: true,
        lambdas: ALPHAS.map((alpha) => total * alpha),
        tolerance: 1e-13,
      });
      expect(path.converged).toBe(true);
      expectSame([...path].flatMap(coefficients), r[`${name}.glmnet${l1Ratio}`]);
    }
  },
);

test.each([0.1, 0.75])("the quantile %s is quantreg's", (quantile) => {
  const { A, b } = tableOf('concrete');
  expectSame(coefficients(solve(A, b, { loss: 'quantile', quantile, intercept: true })), r[`rq${quantile}`]);
});

test.each([
  ['ames', 'squares', 'WLS(b, A, weights).fit()'],
  ['attrition', 'logistic', 'GLM(b, A, sm.families.Binomial(), freq_weights=weights).fit(tol=1e-13)'],
])("the intervals on %s are statsmodels'", (name, loss, call) => {
  const { A, b } = tableOf(name);
  const rowWeights = range(b.length).map((i) => 1 + (i % 3));
  const [values, errors, lower] = python(
    `import numpy as np, statsmodels.api as sm
A, b, weights = sm.add_constant(np.array(given['A'], float)), np.array(given['b'], float), np.array(given['rowWeights'])
fit = sm.${call}
result = [fit.params, fit.bse, fit.conf_int(0.1)[:, 0]]`,
    { A, b, rowWeights },
  );
  const ours = uncertainty(A, b, { loss, rowWeights, intercept: true, level: 0.9 });
  expectSame(coefficients(ours), values);
  expectSame([ours.interceptUncertainty.standardError, ...ours.standardErrors], errors);
  expectSame([ours.interceptUncertainty.lower, ...ours.interval.lower], lower);
});

test.each([
  ['concrete', 'Ridge(30)', { lambda: 30 }],
  [
    'ames',
    'ElasticNet(0.01, l1_ratio=0.7, tol=1e-14, max_iter=10**5)',
    { penalty: 'elastic-net', l1Ratio: 0.7, lambda: 29.3 },
  ],
  [
    'attrition',
    "LogisticRegression(C=0.1, solver='newton-cholesky', tol=1e-13)",
    { loss: 'logistic', lambda: 10 },
  ],
  [
    'concrete',
    "QuantileRegressor(quantile=0.3, alpha=0.01, solver='highs')",
    { loss: 'quantile', quantile: 0.3, penalty: 'l1', lambda: 10.3 },
  ],
])("on %s, scikit-learn's scaler and %s agree", (name, estimator, options) => {
  const { A, b } = tableOf(name);
  const theirs = python(
    `import numpy as np
from sklearn.linear_model import *
from sklearn.preprocessing import StandardScaler
scaler = StandardScaler().fit(given['A'])
fit = ${estimator}.fit(scaler.transform(given['A']), given['b'])
x = np.ravel(fit.coef_) / scaler.scale_
result = np.r_[fit.intercept_ - x @ scaler.mean_, x]`,
    { A, b },
  );
  expectSame(coefficients(solve(A, b, { ...options, intercept: true, standardise: true })), theirs);
});
