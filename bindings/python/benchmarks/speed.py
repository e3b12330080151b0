"""Times the Python package against the Go call and against scikit-learn. Usage: speed.py [MODEL]

The contenders take turns within one run, and the best time of each counts.
"""

import subprocess
import sys
import tempfile
import timeit
import warnings
from pathlib import Path
from typing import Callable

import numpy as np
from numpy.typing import NDArray
from sklearn.neural_network import MLPRegressor

import lrm

ROUNDS = 100


def best(*timers: Callable[[], float]) -> list[float]:
    rounds = [[timer() for timer in timers] for _ in range(ROUNDS)]
    return [min(times) for times in zip(*rounds)]


def timed(work: Callable[[], object], calls: int) -> Callable[[], float]:
    return lambda: timeit.timeit(work, number=calls) / calls


def batch(name: str, model: lrm.Model, x: NDArray[np.float64]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        program, points = Path(folder, "batch"), Path(folder, "points")
        subprocess.run(["go", "build", "-o", program, "."], cwd=Path(__file__).with_name("batch"), check=True)
        x.tofile(points)
        child = subprocess.Popen([program, name, points], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        with child:
            def in_go() -> float:
                assert child.stdin and child.stdout
                print(file=child.stdin, flush=True)
                return float(child.stdout.readline())

            go, python = best(in_go, timed(lambda: model.predict(x), 1))
    print(f"batch of {len(x)}: Go {1e3 * go:.2f} ms, Python {1e3 * python:.2f} ms: "
          f"{python / go:.2f} times the Go call")


def one_point(model: lrm.Model, x: NDArray[np.float64]) -> None:
    def net(y: NDArray[np.float64]) -> MLPRegressor:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # it need not converge to be timed
            return MLPRegressor((16, 16), activation="tanh", solver="lbfgs", max_iter=5, random_state=0).fit(x, y)

    y, point = model.predict(x), x[:1]
    nets, joint = [net(column) for column in y.T], net(y)
    ours, each, together = best(
        timed(lambda: model.predict(point), 30),
        timed(lambda: [n.predict(point) for n in nets], 2),
        timed(lambda: joint.predict(point), 20),
    )
    print(f"one point, {len(nets)} outputs: lrm {1e6 * ours:.1f} us")
    print(f"  scikit-learn, a 16 x 16 net for each output: {1e6 * each:.0f} us, {each / ours:.1f} times as long")
    print(f"  scikit-learn, one such net for all outputs: {1e6 * together:.0f} us, "
          f"{together / ours:.1f} times as long")


def main() -> None:
    name = sys.argv[1] if len(sys.argv) > 1 else "iea15mw"
    model, random = lrm.Model(name), np.random.default_rng(0)
    x = model.points({
        i.name: random.choice(i.levels, 10_000) if i.levels else random.uniform(i.low, i.high, 10_000)
        for i in model.inputs
    })
    batch(name, model, x)
    one_point(model, x[:200])


if __name__ == "__main__":
    main()
