"""Fit one Python peer on one thread, and print its error and its times as JSON.

The Go program in this folder calls it. Every peer has one model for each
output, on standardised columns.
"""

import json
import os
import sys
import time
import warnings
from typing import Any, Callable

for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ[variable] = "1"  # read when NumPy loads

import numpy as np  # noqa: E402
from numpy.typing import NDArray  # noqa: E402
from sklearn import ensemble, gaussian_process, linear_model, neural_network, pipeline, preprocessing  # noqa: E402

Array = NDArray[np.float64]
Predictor = Callable[[Array], Any]


def estimator(name: str, inputs: int) -> Any:
    kernels = gaussian_process.kernels
    matern = kernels.Matern([3.0] * inputs, length_scale_bounds=(0.01, 1000), nu=2.5)
    return {
        "quadratic": pipeline.make_pipeline(preprocessing.PolynomialFeatures(2), linear_model.LinearRegression()),
        "boosting": ensemble.HistGradientBoostingRegressor(learning_rate=0.05, max_iter=400, random_state=0),
        "gp": gaussian_process.GaussianProcessRegressor(kernels.ConstantKernel() * matern + kernels.WhiteKernel(0.01)),
        "mlp": neural_network.MLPRegressor([16, 16], "tanh", solver="lbfgs", alpha=0.1, max_iter=1000, random_state=0),
    }[name]


def fit_pce(x: Array, y: Array) -> Predictor:
    """OpenTURNS' LARS over 300 Legendre terms in hyperbolic order."""
    import openturns as ot

    ot.Log.Show(ot.Log.NONE)
    ot.TBB.Disable()
    width = x.shape[1]
    marginals = [ot.Uniform(column.min() - 0.2, column.max() + 0.2) for column in x.T]
    families = [ot.LegendreFactory() for _ in marginals]
    order = ot.HyperbolicAnisotropicEnumerateFunction(width, 0.75)
    polynomials = ot.OrthogonalProductPolynomialFactory(families, order)
    selection = ot.LeastSquaresStrategy(ot.LeastSquaresMetaModelSelectionFactory(ot.LARS(), ot.CorrectedLeaveOneOut()))
    algorithm = ot.FunctionalChaosAlgorithm(
        x, y.reshape(-1, 1), ot.ComposedDistribution(marginals), ot.FixedStrategy(polynomials, 300), selection
    )
    algorithm.run()
    function = algorithm.getResult().getMetaModel()
    return lambda points: np.ravel(function(points))


def fit(name: str, x: Array, y: Array) -> Predictor:
    if name == "pce":
        return fit_pce(x, y)
    predictor: Predictor = estimator(name, x.shape[1]).fit(x, y).predict
    return predictor


def seconds_per_point(predictors: list[Predictor], points: Array) -> float:
    """The best of at least three runs, and of as many as fit in half a second."""
    times: list[float] = []
    while len(times) < 3 or sum(times) < 0.5:
        start = time.perf_counter()
        for predictor in predictors:
            predictor(points)
        times.append(time.perf_counter() - start)
    return min(times) / len(points)


def main() -> None:
    warnings.simplefilter("ignore")
    job = json.load(sys.stdin)
    x = np.reshape(job["x"], (-1, job["inputs"]))
    y = np.reshape(job["y"], (-1, job["outputs"]))
    test_x = np.reshape(job["test_x"], (-1, job["inputs"]))
    x_scaler, y_scaler = preprocessing.StandardScaler().fit(x), preprocessing.StandardScaler().fit(y)
    points = x_scaler.transform(test_x)
    start = time.perf_counter()
    predictors = [fit(job["peer"], x_scaler.transform(x), column) for column in y_scaler.transform(y).T]
    fit_seconds = time.perf_counter() - start
    predicted = y_scaler.inverse_transform(np.column_stack([predictor(points) for predictor in predictors]))
    json.dump({
        "predicted": predicted.ravel().tolist(),
        "fit": fit_seconds,
        "batch": seconds_per_point(predictors, points),
        "single": seconds_per_point(predictors, points[:1]),
    }, sys.stdout)


if __name__ == "__main__":
    main()
