import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lrm

pytestmark = pytest.mark.filterwarnings("ignore::lrm.LrmWarning")


@pytest.fixture(scope="module")
def path(repository):
    return repository / "examples/sites/farm.yaml"


@pytest.fixture(scope="module")
def smooth(path):
    return lrm.Evaluator(lrm.Site(path), smooth=True)


def table(result, key):
    return [[sensor[key] for sensor in turbine["sensors"]] for turbine in result["turbines"]]


def test_a_built_in_model_brings_its_idling_model(repository):
    site = lrm.Site(repository / "examples/sites/monopile.yaml")
    result = site.assess()
    assert [model["name"] for model in result["models"]] == ["iea15mw-monopile", "iea15mw-monopile-idling"]
    evaluator = lrm.Evaluator(site)
    assert_allclose(evaluator.values(evaluator.layout), table(result, "load_index"), rtol=1e-4)


def test_agrees_with_the_command(command, path):
    printed = json.loads(command("predict", path, "--set", "shear=0.2", "--format", "json"))
    assert lrm.Site(path, settings={"shear": np.float64(0.2)}).assess() == printed


def test_evaluator_agrees_with_an_assessment(path):
    site = lrm.Site(path, settings={"wave_period": {"speed": np.array([4, 24]), "value": [7, 9]}})
    farm = lrm.Evaluator(site)
    moved = farm.layout * [0.9, 1.2]
    result = site.assess(moved, intervals=False)
    assert_allclose(farm.values(moved), table(result, "load_index"), rtol=1e-3)
    assert_allclose(farm.values(moved.ravel(), "del"), table(result, "del"), rtol=1e-3)


def test_gradients_against_differences(smooth):
    random = np.random.default_rng(2)
    xy, step = smooth.layout + random.normal(0, 60, (9, 2)), random.normal(0, 0.01, (9, 2))
    values, jacobian = smooth.jacobian(xy)
    differences = (smooth.values(xy + step) - smooth.values(xy - step)) / 2
    assert_allclose(np.tensordot(jacobian, step), differences, rtol=1e-5, atol=1e-12)

    weights = random.uniform(size=len(smooth.sensors))
    total, gradient = smooth.gradient(xy.ravel(), weights)
    assert_allclose(total, (values @ weights).sum())
    assert_allclose(gradient, np.einsum("tsij,s->ij", jacobian, weights).ravel(), atol=1e-15)

    worst, gradient = smooth.worst(xy, 200)
    assert_allclose(worst, np.log(np.exp(200 * values).sum()) / 200)
    difference = (smooth.worst(xy + step, 200)[0] - smooth.worst(xy - step, 200)[0]) / 2
    assert_allclose(np.vdot(gradient, step), difference, rtol=1e-5)


def test_condition_jacobian(smooth, path):
    below, above = (lrm.Evaluator(lrm.Site(path, settings={"shear": 0.09 + h}), True) for h in (-1e-4, 1e-4))
    xy = smooth.layout
    values, jacobian = smooth.condition_jacobian(xy, "del")
    differences = (above.values(xy, "del") - below.values(xy, "del")) / 2e-4
    assert_allclose(jacobian[..., smooth.conditions.index("shear")] / values, differences / values, atol=1e-4)


def test_bad_arguments(smooth, path):
    xy = smooth.layout
    for layout in (xy[:-1], xy.T, xy * np.nan, []):
        for method in (smooth.values, smooth.jacobian, smooth.worst, lrm.Site(path).assess):
            with pytest.raises(lrm.LrmError):
                method(layout)
    with pytest.raises(lrm.LrmError, match="weights"):
        smooth.gradient(xy, [1, 2])
    with pytest.raises(lrm.LrmError, match="measure"):
        smooth.values(xy, "damage")
    with pytest.raises(lrm.LrmError, match="sheer"):
        lrm.Site(path, settings={"sheer": 0.1}).assess()


def test_closed(path):
    with lrm.Site(path) as site, lrm.Evaluator(site) as farm:
        xy = farm.layout
    for use in (site.assess, lambda: lrm.Evaluator(site), lambda: farm.values(xy)):
        with pytest.raises(lrm.ClosedError):
            use()


def test_warnings_are_raised(path):
    with pytest.warns(lrm.LrmWarning, match="extrapolation"):
        lrm.Site(path, settings={"shear": 0.6}).assess(intervals=False)
