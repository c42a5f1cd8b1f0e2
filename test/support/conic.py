"""Minimises the problems of draws.js with CVXOPT. The caller makes the points feasible and evaluates them."""
import os

os.environ['OPENBLAS_NUM_THREADS'] = '1'
import numpy as np
from cvxopt import matrix, solvers
from scipy.special import huber, kl_div


class Problem:
    def __init__(self, given):
        self.__dict__.update(given)
        kept = np.array(self.w) > 0
        self.A, self.b, self.w = (np.array(v, float)[kept] for v in (self.A, self.b, self.w))
        self.n = n = self.A.shape[1]
        self.lower = np.array([-np.inf if v is None else v for v in self.lower], float)
        self.upper = np.array([np.inf if v is None else v for v in self.upper], float)
        self.L = np.zeros((len(self.rows), n))
        for k, row in enumerate(self.rows):
            if isinstance(row, dict):
                np.add.at(self.L[k], row['at'], row['value'])
            else:
                self.L[k] = row
        # The intercept becomes one more unknown, beside centred columns.
        self.means = self.w @ self.A / self.w.sum() if self.intercept else np.zeros(n)
        self.start = np.array(self.inside, float)
        if self.intercept:
            self.A = np.c_[self.A - self.means, np.ones(len(self.b))]
            self.L = np.c_[self.L, np.zeros(len(self.L))]
            z = self.A[:, :n] @ self.start
            level = self.b.mean() - z.min() if self.loss == 'poisson' else np.median(self.b - z)
            self.start = np.append(self.start, level)

    def value(self, v):
        z = self.A @ v
        r = z - self.b
        if self.loss == 'poisson':
            terms = kl_div(self.b, np.maximum(z, 0))
        else:
            terms = huber(self.threshold, r) if self.loss == 'huber' else abs(r) if self.loss == 'l1' else r * r / 2
        u = self.L @ v
        sizes = np.sqrt([u[group] @ u[group] for group in self.groups])
        total = self.w @ terms + sizes @ self.linear + sizes**2 @ self.quadratic / 2
        return total + (self.strength * kl_div(np.maximum(v[:self.n], 0), self.prior).sum() if self.prior else 0)

    def point(self, v):
        x = v[:self.n]
        return {'x': x, 'intercept': v[-1] - self.means @ x if self.intercept else 0}


class Model:
    """The conic form in y, where v = centre + steps · y and the objective is divided by its value at the centre."""

    def __init__(self, p, centre):
        self.p, self.centre, self.scale = p, centre, p.value(centre)
        n, m, self.count = p.n, len(p.b), len(centre)
        z = p.A @ centre
        r = z - p.b
        reach = np.linalg.norm(r) + 1e-3 * np.linalg.norm(p.b - p.b.mean()) or 1
        self.steps = reach / np.maximum(np.linalg.norm(p.A, axis=0), 1e-100)
        widest = np.minimum(p.upper - p.lower, p.simplex or p.l1Radius or p.l2Radius or np.inf)
        self.steps[:n] = np.minimum(self.steps[:n], np.minimum(widest, 1e3 * np.array(p.inside)))
        self.size = self.count + m * {'l1': 1, 'huber': 2}.get(p.loss, 0)
        self.size += np.count_nonzero(p.linear) + (n if p.l1Radius else 0)
        self.used = self.count
        self.cost, self.squares, self.positive, self.cones = np.zeros(self.size), [], [], []

        # An affine expression is a row: its coefficients, then its constant.
        x = self.affine(np.eye(self.count)[:n])
        self.x, self.z, residual = x, self.affine(p.A), self.affine(p.A, -p.b)
        if p.loss == 'squares':
            self.squares += list(np.sqrt(p.w)[:, None] * residual)
        for row, weight, count, mean in zip(residual, p.w, p.b, self.z):
            if p.loss == 'l1':
                self.cost += weight * self.above([row])[:-1]
            elif p.loss == 'huber':
                inner = self.fresh(min(p.threshold, np.linalg.norm(row)))
                self.squares.append(np.sqrt(weight) * inner)
                self.cost += weight * p.threshold * self.above([row - inner])[:-1]
            elif p.loss == 'poisson' and count == 0:
                self.positive.append(mean)
        u = self.affine(p.L)
        for group, linear, quadratic in zip(p.groups, p.linear, p.quadratic):
            if linear:
                self.cost += linear * self.above(u[group])[:-1]
            if quadratic:
                self.squares += list(np.sqrt(quadratic) * u[group])
        one = np.append(np.zeros(self.size), 1)
        self.positive += [row - low * one for row, low in zip(x, p.lower) if np.isfinite(low)]
        self.positive += [high * one - row for row, high in zip(x, p.upper) if np.isfinite(high)]
        if p.l1Radius:
            self.positive.append(p.l1Radius * one - sum(self.above([row]) for row in x))
        if p.l2Radius:
            self.cones.append(np.vstack([p.l2Radius * one, x]))
        self.equal = [x.sum(0) - p.simplex * one] if p.simplex else []

    def affine(self, M, shift=0):
        return np.c_[M * self.steps, np.zeros((len(M), self.size - self.count)), M @ self.centre + shift]

    def fresh(self, unit):
        row = np.zeros(self.size + 1)
        row[self.used] = unit or 1
        self.used += 1
        return row

    def above(self, rows):
        """A new unknown that is at least the 2-norm of the rows."""
        top = self.fresh(np.linalg.norm(rows))
        if len(rows) == 1:
            self.positive += [top - rows[0], top + rows[0]]
        else:
            self.cones.append(np.vstack([top, rows]))
        return top

    def curved(self, y):
        """The value, gradient and Hessian of the Poisson and entropy terms, or None outside their domain."""
        p, k = self.p, self.count
        value, gradient, hessian = 0, np.zeros(self.size), np.zeros((self.size, self.size))
        if p.loss == 'poisson':
            M, seen = self.z[:, :k], p.b > 0
            z = M @ y[:k] + self.z[:, -1]
            if (z[seen] <= 0).any():
                return None
            safe = np.where(seen, z, 1)
            value += p.w @ np.where(seen, kl_div(p.b, safe), z)
            gradient[:k] += (p.w * (1 - p.b / safe)) @ M
            hessian[:k, :k] += M.T * (p.w * p.b / safe**2) @ M
        if p.prior:
            M = self.x[:, :k]
            x = M @ y[:k] + self.x[:, -1]
            if (x <= 0).any():
                return None
            value += p.strength * kl_div(x, p.prior).sum()
            gradient[:k] += p.strength * np.log(x / p.prior) @ M
            hessian[:k, :k] += M.T * (p.strength / x) @ M
        return value / self.scale, gradient / self.scale, hessian / self.scale

    def minimise(self, ridge):
        p = self.p
        stack = lambda rows: np.array(rows).reshape(-1, self.size + 1)
        evened = lambda block: block / (np.linalg.norm(block) or 1)
        S = stack(self.squares) / np.sqrt(self.scale)
        G = np.vstack([stack([evened(row) for row in self.positive])] + [evened(cone) for cone in self.cones])
        E = stack([evened(row) for row in self.equal])
        is_curved = p.loss == 'poisson' or p.prior
        self.is_optimal = not (is_curved or len(G))
        if self.is_optimal:
            return self.back(np.linalg.lstsq(S[:, :-1], -S[:, -1], rcond=1e-13)[0])
        P = S[:, :-1].T @ S[:, :-1] + ridge * np.diag(np.arange(self.size) < self.count)
        q = S[:, -1] @ S[:, :-1] + self.cost / self.scale
        dims = {'l': len(self.positive), 'q': [len(cone) for cone in self.cones], 's': []}
        limits = (matrix(-G[:, :-1]), matrix(G[:, -1]), dims, matrix(E[:, :-1]), matrix(-E[:, -1]))
        options = {'show_progress': False, 'abstol': 1e-9, 'reltol': 1e-30, 'feastol': 1e-8, 'maxiters': 40}
        if not is_curved:
            found = solvers.coneqp(matrix(P), matrix(q), *limits, kktsolver='chol', options=options)
            return self.back(self.read(found, ridge))

        last, calls = [np.zeros(self.size)], iter(range(5000))

        def objective(y=None, multiplier=None):
            if y is None:
                return 0, matrix(last[0])
            if next(calls, None) is None:
                raise ArithmeticError('the line search has no limit of its own')
            y = np.array(y).ravel()
            parts = self.curved(y)
            if parts is None:
                return None
            first = float(parts[0] + y @ P @ y / 2 + q @ y), matrix(parts[1] + P @ y + q).T
            if multiplier is None:
                return first
            last[0] = y
            return (*first, matrix(multiplier[0] * (parts[2] + P)))

        try:
            last[0] = self.read(solvers.cp(objective, *limits, kktsolver='chol', options=options), ridge)
        except (ArithmeticError, ValueError):
            pass  # Near the boundary rounding can stop it; the last iterate is still a candidate.
        return self.back(last[0])

    def read(self, found, ridge):
        y = np.array(found['x']).ravel()
        self.is_optimal = found['status'] == 'optimal' and ridge * y[:self.count] @ y[:self.count] < 1e-9
        return y

    def back(self, y):
        return self.centre + self.steps * y[:self.count]


def candidates(given):
    """Solves again about each answer until one is optimal at about its own scale, since accuracy is relative to the start."""
    p = Problem(given)
    centre, found, ridge = p.start, [p.start], 1e-13
    for _ in range(5):
        if not 0 < p.value(centre) < np.inf:
            break
        model = Model(p, centre)
        try:
            v = model.minimise(ridge)
        except (ArithmeticError, ValueError):
            v = centre * np.nan
        if not np.isfinite(v).all():
            ridge *= 1e3
            continue
        found.append(v)
        ratio = p.value(v) / model.scale
        if (model.is_optimal and ratio > 1e-2) or abs(ratio - 1) < 1e-8:
            break
        centre = v
    return [p.point(v) for v in found]
