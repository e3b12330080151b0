import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist

import lrm

pytestmark = pytest.mark.filterwarnings("ignore::lrm.LrmWarning")


@pytest.fixture(scope="module")
def study(repository):
    return lrm.EnergyEvaluator(lrm.Site(repository / "examples/iea37/16.yaml"))


@pytest.fixture(scope="module")
def pair(repository):
    return lrm.Site(repository / "bindings/c/testdata/pair.yaml")


def dels(result):
    return np.array([[sensor["del"] for sensor in turbine["sensors"]] for turbine in result["turbines"]])


def test_energy_and_constraints_of_the_study(study):
    xy = study.layout
    assert_allclose(study.energy(xy)[0], 366941.57, rtol=1e-7)
    assert_allclose(pickle.loads(pickle.dumps(study)).energies(xy).sum(), 366941.57, rtol=1e-7)
    assert_allclose(study.boundary(xy)[0], 1300 - np.hypot(*xy.T), atol=1e-9)
    assert_allclose(study.spacing(xy)[0], pdist(xy) - 260)


@pytest.mark.parametrize("name", ["energy", "boundary", "spacing"])
def test_derivatives(study, name):
    random, function = np.random.default_rng(1), getattr(study, name)
    xy, step = study.layout + random.normal(0, 50, (16, 2)), random.normal(0, 1e-3, (16, 2))
    difference = (function(xy + step)[0] - function(xy - step)[0]) / 2
    assert_allclose(np.tensordot(function(xy)[1], step), difference, rtol=1e-5, atol=1e-10)


def test_an_evaluator_gives_energy_and_leaves_the_domain(pair):
    farm = lrm.Evaluator(pair, smooth=True)
    assert farm.energy(farm.layout)[0] == lrm.EnergyEvaluator(pair).energy(farm.layout)[0]
    assert farm.outside([[0, 0], [10, 0]]).max() > 0.1 > farm.outside([[0, 0], [9000, 0]]).max()


def test_a_flow_without_wakes_gives_the_loads_of_turbines_alone(pair):
    directions, speeds = np.arange(0, 360, 30), np.arange(3, 26)
    free = np.broadcast_to(speeds, (2, 12, 23))
    ti = np.full(free.shape, 0.09)
    alone = dels(pair.assess([[0, 0], [90000, 0]]))
    flow = lrm.Flow(directions, speeds, speed=free, ti=ti, ambient_ti=0.09)
    assert_allclose(dels(pair.assess(flow=flow)), alone, 2e-3)

    ti[1] = 0.15
    waked = dels(pair.assess(flow=lrm.Flow(directions, speeds, ti=ti, ambient_ti=0.09)))
    assert_allclose(waked[0], alone[0], 2e-3)
    assert (waked[1] / alone[1]).max() > 1.2
    with pytest.raises(lrm.LrmError, match="12 directions, 23 speeds"):
        pair.assess(flow=lrm.Flow(directions, speeds, ti=ti.transpose(0, 2, 1)))
