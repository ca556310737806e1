"""The newer rules, written from their formulas with no thought of speed. Each takes a prepared T x n panel."""

from itertools import combinations

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

R_MAX = 8


def singular(x):
    return np.linalg.svd(x, compute_uv=False)


def leading(passes):
    return next((k for k, passed in enumerate(passes) if not passed), len(passes))


def mp(q, b):
    low, high = (1 - b**0.5) ** 2, (1 + b**0.5) ** 2

    def density(y):
        return np.sqrt((high - y) * (y - low)) / (2 * np.pi * b * y)

    return brentq(lambda y: quad(density, low, y)[0] - q, low + 1e-9, high)


def act(x):
    T, n = x.shape
    values, corrected = np.linalg.eigvalsh(np.corrcoef(x.T))[::-1], []
    for k in range(1, R_MAX + 1):
        own, rho = values[k - 1], (n - k) / (T - 1)
        h = np.mean(1 / (np.append(values[k:], (3 * own + values[k]) / 4) - own))
        corrected.append(1 / ((1 - rho) / own - rho * h))
    margin = np.array(corrected) / (1 + np.sqrt(n / (T - 1)))
    return max(np.flatnonzero(margin > 1) + 1, default=0), margin


def edge(x):
    gamma, t = x.shape[1] / len(x), (x**2).sum(0)
    v = brentq(lambda v: gamma * np.mean((t * v / (1 + t * v)) ** 2) - 1, -(1 - 1e-12) / t.max(), 0, xtol=1e-18)
    return -1 / v + gamma * np.mean(t / (1 + t * v))


def dpa(x):
    margin = singular(x) ** 2 / edge(x)
    return (margin > 1).sum(), margin


def ddpa(x, margin=0):
    u, s, v = np.linalg.svd(x)
    curve = np.array([s[k] / np.sqrt(edge(x - u[:, :k] * s[:k] @ v[:k])) for k in range(R_MAX)]) / (1 + margin)
    return leading(curve > 1), curve


def ddpa_plus(x):
    gamma, squares, curve = x.shape[1] / len(x), singular(x) ** 2, []
    for k in range(1, R_MAX + 1):
        z, rest = squares[k - 1], squares[k:]
        a, a1 = np.mean(1 / (rest - z)), np.mean(1 / (rest - z) ** 2)
        c, c1 = gamma * a - (1 - gamma) / z, gamma * a1 + (1 - gamma) / z**2
        d, d1 = z * a * c, a * c + z * (a1 * c + a * c1)
        curve.append(4 * a * c * d / d1**2 / z)
    return leading(np.array(curve) > 1), curve


def parallel(x, rng, draws=19, quantile=1):
    copies = [singular(rng.permuted(x, axis=0)) for _ in range(draws)]
    return leading(singular(x) > np.quantile(copies, quantile, axis=0)), None


def bcv(x, rng, repeats=12):
    T, n = x.shape
    g = (n + T) ** 2 / (4 * n * T)
    rho = 2 / (g**0.5 + (g + 3) ** 0.5) ** 2
    p = min(round((rho * n * T) ** 0.5), min(n, T) - 1)
    T1, n1 = (p, round(rho * n * T / p)) if n > T else (round(rho * n * T / p), p)
    errors = np.zeros(R_MAX + 1)
    for _ in range(repeats):
        y = x[rng.permutation(T)][:, rng.permutation(n)]
        a, b, c, d = y[:-T1, :-n1], y[:-T1, -n1:], y[-T1:, :-n1], y[-T1:, -n1:]
        errors[0] += np.mean(a**2)
        for k in range(1, R_MAX + 1):
            psi = d.var(0, ddof=1)
            for _ in range(3):
                u = np.linalg.svd(d / psi**0.5)[0][:, :k]
                psi = ((d - u @ u.T @ d) ** 2).mean(0)
            u, s, v = np.linalg.svd(d / psi**0.5)
            errors[k] += np.mean((a - b / psi**0.5 @ (v[:k].T / s[:k] @ u[:, :k].T) @ c) ** 2)
    return errors.argmin(), errors[1:] / repeats


def bema0(x, alpha=0.2):
    (m, M), squares = sorted(x.shape), singular(x) ** 2
    b, low, high = m / M, max(int(alpha * m), 1), int((1 - alpha) * m)
    q = np.array([mp((low + high - k) / m, b) for k in range(low, high + 1)])
    top = (1 + b**0.5) ** 2 + 0.4501 * M ** (-2 / 3) * b ** (-1 / 6) * (1 + b**0.5) ** (4 / 3)
    margin = squares / (q @ squares[low - 1 : high] / (q @ q) * top)
    return (margin > 1).sum(), margin


def gavish_donoho(x):
    s, b = singular(x), min(x.shape) / max(x.shape)
    cutoff = np.median(s) / mp(0.5, b) ** 0.5 * np.sqrt(2 * (b + 1) + 8 * b / (b + 1 + np.sqrt(b**2 + 14 * b + 1)))
    return (s > cutoff).sum(), (s / cutoff) ** 2


def screenot(x):
    s, b, k = singular(x), min(x.shape) / max(x.shape), R_MAX
    z = s.copy()
    for j in range(1, k + 1):
        z[j - 1] = s[k] + (s[k] - s[2 * k]) * (1 - ((j - 1) / k) ** (2 / 3)) / (2 ** (2 / 3) - 1)

    def equation(y):
        f, f1 = np.mean(y / (y**2 - z**2)), -np.mean((y**2 + z**2) / (y**2 - z**2) ** 2)
        return y * (f1 / f + (b * f1 - (1 - b) / y**2) / (b * f + (1 - b) / y)) + 4

    y = brentq(equation, z[0] * (1 + 1e-9), 3 * z[0])
    return (s > y).sum(), s[:k] / y


def onatski_test(x):
    h, critical = len(x) // 2, [4.52, 5.73, 6.46, 7.01, 7.50, 7.95, 8.29, 8.59]
    e = singular(x[:h] + 1j * x[h : 2 * h]) ** 2
    ratios = [(e[j] - e[j + 1]) / (e[j + 1] - e[j + 2]) for j in range(R_MAX)]
    margin = np.array([max(ratios[k:]) / critical[R_MAX - k - 1] for k in range(R_MAX)])
    return leading(margin > 1), margin[1:]


def tkcv(x, folds=10):
    errors = np.array([(x**2).sum()] + [0] * R_MAX)
    for series in np.array_split(range(x.shape[1]), folds):
        f, y = np.linalg.svd(np.delete(x, series, 1))[0], x[:, series]
        for periods in np.array_split(range(len(x)), folds):
            for k in range(1, R_MAX + 1):
                slopes = np.linalg.lstsq(np.delete(f[:, :k], periods, 0), np.delete(y, periods, 0))[0]
                errors[k] += ((y[periods] - f[periods, :k] @ slopes) ** 2).sum()
    return errors.argmin(), errors[1:] / x.size


def largest_ratio(terms):
    ratios = np.array([terms[k] / terms[k + 1] for k in range(R_MAX)])
    return 1 + ratios.argmax(), ratios


def contributions(mu):
    return [np.log(1 + mu[k] / mu[k:].sum()) for k in range(R_MAX + 1)]


def tcr(x):
    return largest_ratio(contributions(singular(x) ** 2))


def kendall_matrix(x):
    differences = [a - b for a, b in combinations(x, 2)]
    return sum(np.outer(d, d) / (d @ d) for d in differences if d.any()) / len(differences)


def kendall_values(x, c):
    m = min(x.shape)
    return np.linalg.eigvalsh(kendall_matrix(x))[::-1][:m] + c / m**0.5


def mker(x, c=0):
    return largest_ratio(kendall_values(x, c))


def mktcr(x, c=0):
    return largest_ratio(contributions(kendall_values(x, c)))


def huber_count(x):
    w = np.linalg.svd(x)[2][:R_MAX].T
    for _ in range(100):
        before = x - x @ w @ w.T
        e = np.linalg.norm(before, axis=1)
        weights = np.minimum(1, np.sort(e)[len(x) // 2 - 1] / e)
        w = np.linalg.eigh(x.T * weights @ x)[1][:, : -R_MAX - 1 : -1]
        if np.linalg.norm(x - x @ w @ w.T - before) <= 0.001 * np.linalg.norm(before):
            break
    v = ((x @ w) ** 2).sum(0)
    margin = v / (min(x.shape) ** (-1 / 3) * v.max())
    return (margin > 1).sum(), margin


def g2(x):
    return sum(x.shape) / x.size * np.log(min(x.shape))


def rank_ic(x, gamma=0.05):
    d = singular(x) / np.linalg.norm(x)
    curve = np.array([np.log(1 - (np.maximum(d[:k] - gamma, 0) ** 2).sum()) + k * g2(x) for k in range(R_MAX + 1)])
    return curve.argmin(), curve[1:]


def ipc(x, number):
    (T, n), k = x.shape, np.arange(R_MAX + 1)
    v = np.array([(singular(x)[j:] ** 2).sum() for j in k]) / x.size
    g = [(n + T) * np.log(n * T / (n + T)), (n + T) * np.log(min(n, T)), (n + T - k) * np.log(n * T)][number - 1]
    curve = v + k * v[-1] * T / (4 * np.log(np.log(T))) * g / x.size
    return curve.argmin(), curve[1:]


def residuals(y, f, p):
    past = np.array([[1, *f[t - p : t].ravel()] for t in range(p, len(y))])
    return y[p:] - past @ np.linalg.solve(past.T @ past, past.T @ y[p:])


def bai_ng_shocks(x, r, p=2, c=1, delta=0.1, statistic=1):
    f = x @ np.linalg.svd(x)[2][:r].T
    squares = np.append(np.linalg.eigvalsh(np.cov(residuals(f, f, p).T))[::-1], 0) ** 2
    d = np.sqrt([(squares[k] if statistic == 1 else squares[k:].sum()) / squares.sum() for k in range(1, r + 1)])
    margin = d / (c / min(x.shape) ** (0.5 - delta))
    return 1 + leading(margin >= 1), margin


def amengual_watson(x, r, p=2, restandardize=True):
    return factors_of(residuals(x, np.linalg.svd(x)[0][:, :r], p), r, restandardize)


def amengual_watson_a(x, r, p=2, restandardize=True):
    loadings = np.linalg.svd(x)[2][:r].T
    f = x @ loadings
    return factors_of(x[p:] - (f[p:] - residuals(f, f, p)) @ loadings.T, r, restandardize)


def factors_of(e, r, restandardize):
    if restandardize:
        e = (e - e.mean(0)) / e.std(0, ddof=1)
    curve = np.array([np.log((singular(e)[k:] ** 2).sum() / e.size) + k * g2(e) for k in range(1, r + 1)])
    return 1 + curve.argmin(), curve


def kaiser(x):
    values = np.linalg.eigvalsh(np.corrcoef(x.T))[::-1][: min(x.shape)]
    return (values > 1).sum(), values


def explained_variance(x, share=0.8):
    shares = np.cumsum(singular(x) ** 2) / (x**2).sum()
    return 1 + leading(shares <= share), shares
