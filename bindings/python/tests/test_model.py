import io
import multiprocessing
import os
import tracemalloc
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lrm
from lrm import _library

POINTS = np.array([[10.0, 12.0, 0.0], [15.0, 8.0, 1.0]])
LOADS = [[465.0], [597.0]]


@pytest.fixture(autouse=True, params=["extension", "ctypes"])
def either_call(request, monkeypatch):
    if request.param == "ctypes":
        monkeypatch.setattr(_library, "call_address", _library.call_through_ctypes)
    elif os.environ.get("LRM_CI"):
        assert _library.call_address is not _library.call_through_ctypes


def test_closed_form(quadratic):
    y, jacobian = quadratic.gradient(POINTS)
    assert_allclose(y, LOADS, rtol=1e-6)
    assert_allclose(jacobian, [[[56, 30, 0]], [[54, 45, 0]]], rtol=1e-5)
    assert quadratic.inputs[1] == lrm.Input("TI", "%", "ti", (), 5, 20)
    assert quadratic.outputs == (lrm.Output("Load", "kNm", "del", 4),)


@pytest.mark.parametrize("points", [
    POINTS.tolist(),
    POINTS.astype(np.float32),
    POINTS.astype(int),
    POINTS.astype(">f8"),
    np.asfortranarray(POINTS),
    np.repeat(POINTS, 2, axis=0)[::2],
    {"Controller": ["A", "B"], "TI": [12, 8], "U": [10, 15]},
    {"U [m/s]": [10, 15], "TI [-]": [0.12, 0.08], "Controller": ["A", "B"]},
    pd.DataFrame({
        "Note": "x", "TI [%]": [12, 8], "Controller": pd.Categorical(["A", "B"], ["B", "A"]), "U": [10, 15],
    }),
    np.array([(12, 10, "A"), (8, 15, "B")], [("TI", "f8"), ("U", "f4"), ("Controller", "U1")]),
])
def test_forms_of_points(quadratic, points):
    assert_allclose(quadratic.predict(points), LOADS, rtol=1e-6)


def test_shapes(quadratic):
    assert quadratic.predict(POINTS[0]).shape == (1,)
    assert quadratic.predict(POINTS[:0]).shape == (0, 1)
    assert_allclose(quadratic.predict(pd.Series({"TI": 12, "U": 10, "Controller": "A"})), LOADS[0], rtol=1e-6)
    grid = {"U": np.array([[10], [15]]), "TI": [12, 8, 9], "Controller": "B"}
    assert quadratic.gradient(grid)[1].shape == (2, 3, 1, 3)
    assert_array_equal(quadratic.outside([[10, 12, 0], [10, 60, 0]]), [[False] * 3, [False, True, False]])


def test_nearest_and_clamped(quadratic):
    assert_array_equal(quadratic.nearest([[10, 12, 0], [99, 12, 0]])[:, 0], [10, quadratic.inputs[0].high])
    far = [[u, ti, 0] for u in (-300, 10, 300) for ti in (-300, 12, 300)]
    assert_array_equal(quadratic.clamped(far), quadratic.predict(far) == 0)
    assert quadratic.clamped(far).any()


def test_arrays_are_not_copied(quadratic):
    x, out = np.tile(POINTS, (50_000, 1)), np.empty((100_000, 1))
    x.flags.writeable = False
    tracemalloc.start()
    result = quadratic.predict(x, out=out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result is out and peak < out.nbytes / 10
    assert_allclose(out[-2:], LOADS, rtol=1e-6)


@pytest.mark.parametrize("points, words", [
    ([10, 12], "length 3: U, TI, Controller"),
    (POINTS.T, r"shape \(3, 2\)"),
    (7.0, r"shape \(\)"),
    ([np.nan, 12, 0], "U.*NaN"),
    ([10, np.inf, 0], "TI"),
    ([10, 12, 2], "Controller"),
    (["ten", 12, 0], "must be numbers"),
    (POINTS + 0j, "real numbers"),
    (np.ma.masked_equal(POINTS, 12), "masked"),
    ({"U": 10, "ti": 0.12, "Controller": "A"}, r"lack the inputs TI \[%\]"),
    ({"U": 10, "TI": 12, "Controller": "C"}, "no level 'C'"),
    ({"U": [1, 2], "TI": [1, 2, 3], "Controller": "A"}, "differ in length"),
    ({"U": 10, "U [m/s]": 10, "TI": 12, "Controller": "A"}, "both give"),
    ({"U [kN]": 10, "TI": 12, "Controller": "A"}, "does not convert"),
])
def test_bad_points(quadratic, points, words):
    for method in (quadratic.predict, quadratic.gradient):
        with pytest.raises(lrm.LrmError, match=words):
            method(points)


@pytest.mark.parametrize("out", [np.empty((2, 2)), np.empty((2, 1), np.float32), np.empty((2, 2))[:, :1], [[0], [0]]])
def test_bad_out(quadratic, out):
    with pytest.raises(lrm.LrmError, match="out must be"):
        quadratic.predict(POINTS, out)


def test_closed_and_absent():
    with lrm.Model("iea15mw") as model:
        x = [i.low for i in model.inputs]
    for method in (model.predict, model.gradient, model.outside):
        with pytest.raises(lrm.ClosedError):
            method(x)
    model.close()
    with pytest.raises(lrm.LrmError, match="absent.lrm"):
        lrm.Model("absent.lrm")


def test_agrees_with_the_command(command, tmp_path):
    model = lrm.Model("iea15mw")
    random = np.random.default_rng(1)
    points = pd.DataFrame({i.name: random.uniform(i.low, i.high, 5) for i in model.inputs})
    points.to_csv(tmp_path / "points.csv", index=False)
    printed = pd.read_csv(io.StringIO(command("eval", "iea15mw", tmp_path / "points.csv", "--std", "--scatter")))
    for method in (model.predict, model.std, model.scatter, model.damage):
        for column in method(points).T:
            assert np.isclose(printed.to_numpy(), column[:, None], rtol=1e-7, atol=0).all(axis=0).any(), method
    assert_allclose(model.gradient(points, damage=True)[0], model.damage(points), rtol=1e-9)


def test_threads_share_a_model_and_keep_their_errors(quadratic):
    def work(k):
        x = POINTS.copy()
        x[0, k % 2] = np.nan
        with pytest.raises(lrm.LrmError, match=rf"\b{quadratic.input_names[k % 2]}\b"):
            quadratic.predict(x)
        return quadratic.predict(POINTS)

    with ThreadPoolExecutor(8) as pool:
        assert_allclose(list(pool.map(work, range(400))), [LOADS] * 400, rtol=1e-6)


def test_processes(quadratic):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert_allclose(pool.submit(quadratic.predict, POINTS).result(60), LOADS, rtol=1e-6)
    if hasattr(os, "fork"):
        with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
            with pytest.raises(RuntimeError, match="fork"):
                pool.submit(lrm.Model, "iea15mw").result(60)


def test_fractions_for_a_percent_input_give_a_warning():
    model = lrm.Model("iea15mw")
    middle = {i.name: (i.low + i.high) / 2 for i in model.inputs}
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        model.predict(middle)
    with pytest.warns(lrm.LrmWarning, match="TI is read in percent"):
        model.predict({**middle, "TI": 0.1})
