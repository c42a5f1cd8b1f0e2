"""scikit-learn and SciPy as contestants; see race/contestant.js. The effort is a tolerance, or a number of steps."""

import json
import sys
import time
import warnings
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import scipy.fft
import scipy.optimize
import scipy.sparse
import scipy.sparse.linalg

warnings.simplefilter("ignore")


def lasso(p):
    from sklearn.linear_model import ElasticNet

    def solve(tolerance):
        model = ElasticNet(p.lambdas[0] / p.rows, l1_ratio=p.l1Ratio, fit_intercept=False, copy_X=False)
        model.set_params(tol=tolerance, max_iter=10**6)
        return model.fit(p.A, p.b, check_input=False).coef_

    return solve


elastic = lasso


def nnls(p):
    def solve(_):
        q, r = np.linalg.qr(p.A)
        return np.array([scipy.optimize.nnls(r, c, maxiter=1000)[0] for c in p.B.reshape(p.count, p.rows) @ q])

    return solve


def decay(p):
    def solve(_):
        q, r = np.linalg.qr(np.vstack([p.A, p.lambda_**0.5 * np.diff(np.eye(p.cols), 2, axis=0)]))
        projected = p.B.reshape(p.count, p.rows) @ q[: p.rows]
        return np.array([scipy.optimize.nnls(r, c, maxiter=10_000)[0] for c in projected])

    return solve


def unmixing(p):
    """The weights that sum to one are the normalised non-negative solution of [A - b; 1] x = (0, 1)."""
    target = np.append(np.zeros(p.rows), 1)

    def weights(b):
        x = scipy.optimize.nnls(np.vstack([p.A - b[:, None], np.ones(p.cols)]), target, maxiter=10_000)[0]
        return x / x.sum()

    return lambda _: np.array([weights(b) for b in p.B.reshape(p.count, p.rows)])


def bounded(p):
    def objective(x):
        residual = p.A @ x - p.b
        return residual @ residual / 2, p.A.T @ residual

    def solve(steps):
        options = {"maxiter": int(steps), "ftol": 0, "gtol": 0}
        box = scipy.optimize.Bounds(np.zeros(p.cols), np.ones(p.cols))
        return scipy.optimize.minimize(objective, np.zeros(p.cols), jac=True, method="L-BFGS-B", bounds=box, options=options).x

    return solve


def pursuit(p):
    """Douglas-Rachford."""
    threshold = 0.3

    def solve(steps):
        z, padded = np.zeros(p.size), np.zeros(p.size)
        for _ in range(int(steps)):
            residual = scipy.fft.dct(z, norm="ortho")[p.kept] - p.b
            padded[p.kept] = residual * max(0, 1 - p.noise / np.linalg.norm(residual))
            feasible = z - scipy.fft.idct(padded, norm="ortho")
            reflected = 2 * feasible - z
            x = reflected - np.clip(reflected, -threshold, threshold)
            z += x - feasible
        return x

    return solve


def tv(p):
    """Over-relaxed ADMM, solved in the Fourier domain, or the cosine domain for a reflective boundary."""
    rho, relaxation, shape = 0.05, 1.8, (p.height, p.width)
    b, kernel, periodic = p.b.reshape(shape), p.kernel.reshape(15, 15), p.boundary == "periodic"
    if periodic:
        forward, inverse = lambda x: scipy.fft.rfft2(x, workers=2), lambda y: scipy.fft.irfft2(y, shape, workers=2)
        angles = [2 * np.pi * np.fft.fftfreq(p.height), 2 * np.pi * np.fft.rfftfreq(p.width)]
    else:
        forward, inverse = lambda x: scipy.fft.dctn(x, workers=2), lambda y: scipy.fft.idctn(y, workers=2)
        angles = [np.pi * np.arange(n) / n for n in shape]
    down, across = (np.cos(np.outer(angle, np.arange(-7, 8))) for angle in angles)
    gains = down @ kernel @ across.T
    denominator = gains**2 + rho * (4 - 2 * np.cos(angles[0])[:, None] - 2 * np.cos(angles[1]))
    weight = rho / denominator

    def differences(x, out):
        np.subtract(x[1:], x[:-1], out=out[0, :-1])
        np.subtract(x[:, 1:], x[:, :-1], out=out[1, :, :-1])
        out[0, -1], out[1, :, -1] = (x[0] - x[-1], x[:, 0] - x[:, -1]) if periodic else (0, 0)
        return out

    def solve(steps):
        data = gains * forward(b) / denominator
        z, u, d = (np.zeros((2, *shape)) for _ in range(3))
        for _ in range(int(steps)):
            v = z - u
            x = inverse(data + weight * forward(np.roll(v[0], 1, 0) - v[0] + np.roll(v[1], 1, 1) - v[1]))
            w = relaxation * differences(x, d)
            w += (1 - relaxation) * z
            w += u
            u = w * (p.lambda_ / rho / np.maximum(np.sqrt(w[0] ** 2 + w[1] ** 2), p.lambda_ / rho))
            z = w - u
        return x

    return solve


def tikhonov(p):
    A = scipy.sparse.csr_matrix((p.data, p.indices, p.indptr), shape=(p.rows, p.cols))
    # SciPy's own wrapper would copy A to conjugate it.
    products = scipy.sparse.linalg.LinearOperator(A.shape, A.dot, A.T.dot, dtype=float)
    return lambda steps: scipy.sparse.linalg.lsqr(products, p.b, p.lambda_**0.5, 0, 0, iter_lim=int(steps))[0]


def read_problem(folder):
    given = json.loads((folder / "problem.json").read_text())
    given["lambda_"] = given.get("lambda")
    for suffix, dtype in (("f64", np.float64), ("i32", np.int32)):
        given.update({file.stem: np.fromfile(file, dtype) for file in folder.glob(f"*.{suffix}") if file.stem != "x"})
    if "A" in given:
        given["A"] = np.asfortranarray(given["A"].reshape(given["rows"], given["cols"]))
    return SimpleNamespace(**given)


def peak_bytes():
    return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])


def main(folder):
    problem = read_problem(folder)
    if problem.kind in ("lasso", "elastic"):
        import sklearn.linear_model  # noqa: F401 (importing is not part of the set-up time)
    began = time.perf_counter()
    solve = globals()[problem.kind](problem)
    set_up = time.perf_counter() - began
    for line in sys.stdin:
        began = time.perf_counter()
        x = solve(float(line))
        seconds = time.perf_counter() - began
        np.ascontiguousarray(x).tofile(folder / "x.f64")
        print(seconds, set_up, peak_bytes(), flush=True)


main(Path(sys.argv[1]))
