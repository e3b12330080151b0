"""Compares lrm's net energy and its gradient with PyWake's on Horns Rev 1, in result and in processor time.

Run it from the repository's root, with py_wake installed:

    OMP_NUM_THREADS=1 GOMAXPROCS=1 python bench/energy/pywake.py

Both get 80 turbines, 360 directions and 23 speeds, on one thread. The farm, its turbine and its rose are PyWake's own
example data. lrm alone then gets larger farms, made of copies of Horns Rev side by side.
"""

import json
import os
import resource
import subprocess
import tempfile
import time

import numpy as np
import py_wake
from py_wake.deficit_models.gaussian import IEA37SimpleBastankhahGaussianDeficit
from py_wake.examples.data import hornsrev1
from py_wake.site import UniformWeibullSite
from py_wake.superposition_models import SquaredSum
from py_wake.utils.gradients import autograd
from py_wake.wind_farm_models import PropagateDownwind
from py_wake.wind_turbines import WindTurbine
from py_wake.wind_turbines.power_ct_functions import PowerCtTabular

DIRECTIONS = np.arange(0.5, 360)
# These are the centres of lrm's bins from a cut-in of 3 m/s to a cut-out of 26 m/s.
SPEEDS = np.arange(3.5, 26)
CURVE_SPEEDS = np.append(hornsrev1.power_curve[:, 0], 26)
MEGAWATTS = np.append(hornsrev1.power_curve[:, 1], hornsrev1.power_curve[-1, 1]) / 1e6
CT = np.append(hornsrev1.ct_curve[:, 1], hornsrev1.ct_curve[-1, 1])
ROSE = hornsrev1.Hornsrev1Site().ds
FREQUENCY, A, K = (ROSE[key].values[:12] for key in ("Sector_frequency", "Weibull_A", "Weibull_k"))
X, Y = np.array(hornsrev1.wt_x, float), np.array(hornsrev1.wt_y, float)
ROUNDS = 3


def write_site(path, x, y):
    speeds = CURVE_SPEEDS.tolist()
    site = {
        "turbine": {
            "diameter": 80,
            "cut_in": 3,
            "cut_out": 26,
            "power": {"speed": speeds, "value": MEGAWATTS.tolist()},
            "ct": {"speed": speeds, "value": CT.tolist()},
        },
        "energy": {"wake_model": "gaussian"},
        "wind": {
            "bin_width": 1,
            "sectors": [{"direction": 30 * i, "frequency": FREQUENCY[i], "a": A[i], "k": K[i]} for i in range(12)],
        },
        "layout": [{"x": east, "y": north} for east, north in zip(x, y)],
    }
    with open(path, "w") as file:
        json.dump(site, file)


def time_lrm(program, path, calls, gradient):
    """Returns the seconds for one call, without those for reading the site and for the first call, and the result."""

    def run(count):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        printed = subprocess.check_output([program, f"-calls={count}", f"-gradient={gradient}", path])
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, json.loads(printed)

    start, result = run(1)
    return (run(1 + calls)[0] - start) / calls, result


def time_pywake(call):
    start = time.process_time()
    result = call()
    return time.process_time() - start, result


def compare(program, path):
    turbine = WindTurbine("V80", 80, 70, PowerCtTabular(CURVE_SPEEDS, MEGAWATTS, "MW", CT))
    site = UniformWeibullSite(FREQUENCY, A, K, ti=0.1)
    model = PropagateDownwind(site, turbine, IEA37SimpleBastankhahGaussianDeficit(), superpositionModel=SquaredSum())
    wind = {"wd": DIRECTIONS, "ws": SPEEDS}
    calls = {
        "energy": lambda: model.aep(X, Y, **wind),
        "gradient": lambda: model.aep_gradients(autograd, ["x", "y"], x=X, y=Y, **wind),
    }
    write_site(path, X, Y)
    print(f"PyWake {py_wake.__version__}; processor time, the least of {ROUNDS} rounds in turn")
    for name, call in calls.items():
        theirs = ours = np.inf
        for _ in range(ROUNDS):
            seconds, expected = time_pywake(call)
            theirs = min(theirs, seconds)
            seconds, result = time_lrm(program, path, 50, name == "gradient")
            ours = min(ours, seconds)
        if name == "energy":
            got, expected = np.sum(result["Energy"]), 1000 * expected
        else:
            got, expected = np.reshape(result["Gradient"], (-1, 2)).T, 1000 * np.array(expected)
        error = np.max(np.abs(got - expected)) / np.max(np.abs(expected))
        print(f"{name}: PyWake {theirs:.2f} s, lrm {1000 * ours:.1f} ms, {theirs / ours:.0f} times as fast; "
              f"they differ by {error:.1e}", flush=True)


def grow(program, path):
    for across, up in ((1, 1), (2, 1), (2, 2), (5, 2)):
        # These offsets continue the farm's rows and columns.
        copies = [(X + 5600 * i - 547 * j, Y + 4447 * j) for i in range(across) for j in range(up)]
        x, y = np.concatenate(copies, axis=1)
        write_site(path, x, y)
        calls = 2 + 4000 // len(x) // (across * up)
        energy, gradient = (
            min(time_lrm(program, path, calls, gradient)[0] for _ in range(ROUNDS)) for gradient in (False, True)
        )
        print(f"{len(x)} turbines: energy {1000 * energy:.0f} ms, with gradient {1000 * gradient:.0f} ms", flush=True)


def main():
    with tempfile.TemporaryDirectory() as folder:
        program, path = os.path.join(folder, "energy"), os.path.join(folder, "site.yaml")
        subprocess.check_call(["go", "build", "-o", program, "./bench/energy"])
        compare(program, path)
        grow(program, path)


if __name__ == "__main__":
    main()
