"""Write the cases of the load index benchmark: rows to train on, sites, and the sites' true lifetime DELs.

    python3 bench/index/truth.py ../shared CASES [NAME ...]

The truth is scikit-learn's Gaussian process, fitted to the rows that are never drawn for training. Its own error is
half the difference between the fits to each half of those rows.
"""

import json
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor, kernels
from sklearn.neighbors import KNeighborsRegressor
from scipy.special import gamma

from catalogues import Array, Catalogue, Table, load

SITES = 24
TUNING_ROWS = 500  # the kernel's parameters are learned from this many


def weibull(speeds: Array, mean: float, shape: float) -> Array:
    """Return the share of the time in the bin about each speed."""
    step, scale = speeds[1] - speeds[0], mean / gamma(1 + 1 / shape)
    above = [np.exp(-(((speeds + side * step / 2) / scale) ** shape)) for side in (-1, 1)]
    return np.asarray(above[0] - above[1])


def make_sites(c: Catalogue) -> list[tuple[Array, Array]]:
    """Return the points and the weights of the design climate, and then of each site."""
    random = np.random.default_rng(1)
    sites = []
    for s in range(1 + SITES):
        def draw(design: float, low: float, high: float) -> float:
            return random.uniform(low, high) if s else design

        points = np.column_stack(np.broadcast_arrays(*c.climate(c.speeds, draw)))
        sites.append((points, weibull(c.speeds, draw(8.5, 6, 10.5), draw(2, 1.8, 2.6))))
    return sites


def encode(c: Catalogue, x: Array) -> Array:
    """Return the inputs, with the turbulence as the roots of both sigma and TI."""
    speed, turbulence = x[:, 0], x[:, 1]
    sigma = turbulence * speed / 100 if list(c.inputs.values())[1][0] == "ti" else turbulence
    return np.column_stack([speed, np.sqrt(sigma), np.sqrt(sigma / speed), x[:, 2:]])


def damage_equivalent(z: Array, y: Array, m: float, at: Array) -> list[Array]:
    """Return the m-th power mean over seeds at some points: from all rows, and from each half of them."""
    matern = kernels.Matern([5.0] * z.shape[1], (0.3, 300), nu=2.5)
    start = kernels.ConstantKernel() * matern + kernels.WhiteKernel(0.05)
    tuned = GaussianProcessRegressor(start, normalize_y=True).fit(z[:TUNING_ROWS], np.sqrt(y[:TUNING_ROWS]))
    half = np.arange(len(y)) < len(y) // 2
    parts = [half | ~half, half, ~half]
    fits = [GaussianProcessRegressor(tuned.kernel_, optimizer=None, normalize_y=True).fit(z[p], np.sqrt(y[p]))
            for p in parts]
    own, first, second = [np.log(y / fit.predict(z) ** 2) for fit in fits]
    # A fit's residuals are too small by a share h of their variance, and those from half the rows too large by 2h.
    crossed = np.where(half, second, first)
    inflation = np.sqrt((2 * np.median(own**2) + np.median(crossed**2)) / (3 * np.median(own**2)))
    results = []
    for part, fit, residuals in zip(parts, fits, (own, first, second)):
        # The scatter is that of the rows of like speed and turbulence. It assumes no distribution.
        near = KNeighborsRegressor(int(5 * np.sqrt(part.sum())))
        near.fit(z[part, :2], np.exp(m * inflation * residuals[part]))
        results.append(fit.predict(at) ** 2 * near.predict(at[:, :2]) ** (1 / m))
    return results


def columns(table: Table, names: Any) -> Array:
    return np.column_stack([table[name] for name in names])


def make_split(c: Catalogue, order: Any, sites: list[tuple[Array, Array]]) -> dict[str, Any]:
    x, y = columns(c.table, c.inputs)[order], columns(c.table, c.wohler)[order]
    z = encode(c, x[c.pool:])
    centre, size = z.mean(axis=0), z.std(axis=0)
    at = (encode(c, np.vstack([points for points, _ in sites])) - centre) / size
    weights = np.array([w for _, w in sites])
    logs = np.array([
        [np.log((weights * loads.reshape(weights.shape) ** m).sum(axis=1)) / m
         for loads in damage_equivalent((z - centre) / size, y[c.pool:, o], m, at)]
        for o, m in enumerate(c.wohler.values())])
    split = {"x": x[:c.pool], "y": y[:c.pool], "truth": logs[:, 0].T, "error": (logs[:, 1] - logs[:, 2]).T / 2}
    if c.realised:
        split["realised"] = np.nan_to_num(columns(c.table, c.realised)[order][:c.pool])
    return {key: values.tolist() for key, values in split.items()}


def make_direct(c: Catalogue, runs: Table, mean_speed: float) -> dict[str, Any]:
    x, y = columns(runs, c.inputs), columns(runs, c.wohler)
    m = np.array(list(c.wohler.values()))
    speeds, first = np.unique(x[:, 0], return_index=True)
    weights = weibull(speeds, mean_speed, 2)
    damage = np.array([(y[x[:, 0] == speed] ** m).mean(axis=0) for speed in speeds])
    return {"x": x[first].tolist(), "weights": weights.tolist(), "truth": (np.log(weights @ damage) / m).tolist()}


def make_case(c: Catalogue) -> dict[str, Any]:
    sites = make_sites(c)
    rows = len(columns(c.table, c.inputs))
    random = np.random.default_rng(2)
    orders = [random.permutation(rows) for _ in range(c.splits)] if c.splits > 1 else [np.arange(rows)]
    return {
        "info": {
            "inputs": [{"name": name, "quantity": q, "unit": unit} for name, (q, unit) in c.inputs.items()],
            "outputs": [{"name": c.sensors.get(name, name), "kind": "del", "wohler": m}
                        for name, m in c.wohler.items()],
            "turbine": {"rated_speed": c.rated_speed},
        },
        "sites": [{"x": points.tolist(), "weights": weights.tolist()} for points, weights in sites],
        "splits": [make_split(c, order, sites) for order in orders],
        "direct": [make_direct(c, runs, mean_speed) for runs, mean_speed in c.direct],
    }


def main(shared: str, folder: str, *only: str) -> None:
    # A length scale at its bound only says that an input does not matter.
    warnings.simplefilter("ignore", ConvergenceWarning)
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, catalogue in load(Path(shared)).items():
        if name in only or not only:
            print(name, file=sys.stderr)
            Path(folder, name + ".json").write_text(json.dumps(make_case(catalogue)))


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
