"""Improves a point of a large problem with a separable penalty, by SciPy's L-BFGS-B on x = p − q with p, q ≥ 0."""
import os

os.environ['OPENBLAS_NUM_THREADS'] = '1'
import numpy as np
from scipy import optimize, sparse, special


def improved(given):
    rows, b, x = given['A'], np.array(given['b'], float), np.array(given['start'], float)
    n = len(x)
    if isinstance(rows[0], dict):
        values, columns = (np.concatenate([row[part] for row in rows]) for part in ('value', 'at'))
        A = sparse.csr_matrix((values, columns, np.cumsum([0] + [len(row['at']) for row in rows])), (len(b), n))
    else:
        A = np.array(rows)
    means = np.asarray(A.mean(0)).ravel() * given['intercept']
    linear, quadratic, threshold = np.array(given['linear']), np.array(given['quadratic']), given['threshold']
    signed = given['lower'][0] is None
    unknowns = lambda v: v[:n] - v[n:-1] if signed else v[:n]

    def objective(v):
        x = unknowns(v)
        z = A @ x - means @ x + v[-1]
        if given['loss'] == 'poisson':
            z = np.maximum(z, 1e-12)
            loss, slope = special.kl_div(b, z).sum(), 1 - b / z
        else:
            slope = np.clip(z - b, -threshold, threshold) if threshold else z - b
            loss = slope @ (z - b - slope / 2)
        g = A.T @ slope - means * slope.sum() + quadratic * x
        size = v[:n] + v[n:-1] if signed else x
        gradient = np.concatenate([linear + g, linear - g if signed else [], [slope.sum()]])
        return loss + linear @ size + quadratic @ x**2 / 2, gradient

    level = np.median(b - A @ x + means @ x) * given['intercept']
    start = np.concatenate([np.maximum(x, 0), np.maximum(-x, 0) if signed else [], [level]])
    bounds = [(0, high) for high in given['upper']] * (1 + signed) + [(None, None) if given['intercept'] else (0, 0)]
    options = {'maxiter': 2000, 'ftol': 1e-13, 'gtol': 0}
    v = optimize.minimize(objective, start, jac=True, method='L-BFGS-B', bounds=bounds, options=options).x
    return {'x': unknowns(v), 'intercept': v[-1] - means @ unknowns(v)}
