"""The tests need the package installed, and the lrm command on PATH."""

import itertools
import subprocess
from pathlib import Path

import pytest

import lrm


@pytest.fixture(scope="session")
def command():
    def run(*arguments):
        return subprocess.run(["lrm", *map(str, arguments)], check=True, capture_output=True, text=True).stdout

    return run


@pytest.fixture(scope="session")
def quadratic(tmp_path_factory, command):
    """A model of Load = 5 + U^2 + 3 U TI, and 7 more with the controller B."""
    folder = tmp_path_factory.mktemp("modèle")
    rows = [
        f"{u},{ti},{controller},{5 + u * u + 3 * u * ti + 7 * (controller == 'B')}"
        for u, ti, controller in itertools.product(range(4, 25, 2), (5, 10, 15, 20), "AB")
    ]
    (folder / "runs.csv").write_text("\n".join(["U [m/s],TI [%],Controller,Load [kNm]", *rows]))
    command("train", folder / "runs.csv", "--inputs", "U,TI,Controller", "--wohler", 4, "--method", "quadratic",
            "--folds", 0, "-o", folder / "model.lrm")
    return lrm.Model(folder / "model.lrm")


@pytest.fixture(scope="session")
def repository():
    return Path(__file__).parents[3]
