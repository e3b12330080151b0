"""The catalogues of the load index benchmark, each with its columns and its sites."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# Uniform returns a number between its last two arguments for a site, and its first argument for the design climate.
Uniform = Callable[[float, float, float], float]
Table = dict[str, Array]

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
WAVE_SPEEDS = np.arange(4, 25, 2)
WAVE_HEIGHTS = [1.102, 1.179, 1.316, 1.537, 1.836, 2.188, 2.598, 3.061, 3.617, 4.027, 4.516]
WAVE_PERIODS = [8.515, 8.31, 8.006, 7.651, 7.441, 7.461, 7.643, 8.047, 8.521, 8.987, 9.542]


@dataclass
class Catalogue:
    table: Table
    inputs: dict[str, tuple[str, str]]  # the quantity and the unit of each column; the first two are U and turbulence
    wohler: dict[str, float]
    rated_speed: float
    speeds: Array
    climate: Callable[[Array, Uniform], list[Any]]  # a site's inputs at the speeds
    pool: int  # the number of rows from which training draws
    splits: int = 1  # a small catalogue is split into pool and truth at random, this many times
    sensors: dict[str, str] = field(default_factory=dict)  # the built-in models' names, where they differ
    realised: list[str] = field(default_factory=list)  # columns with statistics of each run's wind
    direct: list[tuple[Table, float]] = field(default_factory=list)  # direct runs, with their mean wind speed


def read(*paths: Path, delimiter: str = ",") -> Table:
    """Return the joined tables' columns by name. Run keeps its text, and the others lose their unit."""
    rows: list[list[str]] = []
    for path in paths:
        header, *body = [line.split(delimiter) for line in path.read_text().splitlines()]
        rows += body
    return {
        name.split(" [")[0]: np.array(cells, dtype=object if name in ("Run", "Remarks") else float)
        for name, cells in zip(header, zip(*rows))
    }


def sigma(speed: Array, reference: float) -> Array:
    return reference * (0.75 * speed + 5.6)


def onshore(speed: Array, draw: Uniform) -> list[Any]:
    ti = 100 * sigma(speed, draw(0.14, 0.09, 0.17)) / speed
    return [speed, ti, draw(0.17, 0.05, 0.25), draw(1.225, 1.13, 1.28), draw(0, -6, 6), draw(4, 0, 8)]


def offshore(speed: Array, draw: Uniform) -> list[Any]:
    wind = onshore(speed, draw)
    height = draw(1, 0.7, 1.25) * np.interp(speed, WAVE_SPEEDS, WAVE_HEIGHTS)
    period = draw(1, 0.92, 1.1) * np.interp(speed, WAVE_SPEEDS, WAVE_PERIODS)
    return wind[:4] + [height, period] + wind[4:]


def monopile(speed: Array, draw: Uniform) -> list[Any]:
    return offshore(speed, draw) + [draw(0.16, 0.147, 0.171), draw(20, -60, 60)]


def dtu(speed: Array, draw: Uniform) -> list[Any]:
    turbulence = sigma(speed, draw(0.14, 0.09, 0.17))
    return [speed, turbulence, draw(0.2, 0.05, 0.3), draw(60, 35, 130), draw(3.5, 2, 4.3), draw(2, 0, 6)]


def wake(speed: Array, draw: Uniform) -> list[Any]:
    # This catalogue's turbulence lies in a narrow band, about these values.
    ti = draw(1, 0.92, 1.08) * np.interp(speed, [4, 7, 9.5, 12, 14.5, 17, 22], [24, 21.4, 17.9, 16.9, 15.9, 15.4, 14.5])
    return [speed, ti, draw(0.17, 0.1, 0.22), draw(0, -2, 1), draw(11, 4, 11), round(draw(1, 1.2, 2.4))]


def replicates(speed: Array, draw: Uniform) -> list[Any]:
    return [speed, sigma(speed, draw(0.09, 0.055, 0.105))]


def own(folder: str, climate: Callable[[Array, Uniform], list[Any]], rated_speed: float,
        direct: dict[str, float]) -> Catalogue:
    table = read(EXAMPLES / folder / "catalogue.csv")
    known = {
        "U": ("wind_speed", "m/s"), "TI": ("ti", "%"), "Shear": ("shear", "-"), "Air density": ("air_density", "kg/m3"),
        "Hs": ("wave_height", "m"), "Tp": ("wave_period", "s"), "Yaw error": ("yaw_error", "deg"),
        "Inflow angle": ("inflow_angle", "deg"), "Natural frequency": ("natural_frequency", "Hz"),
        "Wave misalignment": ("wave_misalignment", "deg"),
    }
    sensors = [name for name in table if name.startswith(("Bld", "Twr", "Mud", "Shaft"))]
    return Catalogue(
        table, {name: known[name] for name in table if name in known},
        {name: 10 if name.startswith("Bld") else 4 for name in sensors},
        rated_speed, np.arange(4.0, 25), climate, pool=128, splits=8,
        direct=[(read(EXAMPLES / folder / name), mean) for name, mean in direct.items()])


def join(catalogue: Catalogue, other: Table, names: list[str]) -> Catalogue:
    """Add the named columns of another table, by Run, as statistics of the realised wind."""
    row = {run: i for i, run in enumerate(other["Run"])}
    for name in names:
        catalogue.table[name] = np.array([other[name][row[run]] if run in row else np.nan
                                          for run in catalogue.table["Run"]])
    catalogue.realised = names
    return catalogue


def load(shared: Path) -> dict[str, Catalogue]:
    data = shared / "data" / "catalogues"
    dtu_sensors = {
        "Tower_top_fore_aft_M_x": "TwrTpMfa", "Tower_top_side2side_M_y": "TwrTpMss",
        "Tower_base_fore_aft_M_x": "TwrBsMfa", "Tower_base_side2side_M_y": "TwrBsMss", "Yaw_moment_M_z": "TwrTpTor",
        "Main_shaft_torsion_M_z": "ShaftTor", "Blade_root_flapwise_M_x": "BldRtMflp",
        "Blade_root_edgewise_M_y": "BldRtMedg",
    }
    return {
        "dtu10mw": Catalogue(
            read(data / "dtu10mw/train.csv", data / "dtu10mw/test.csv"),
            {"U": ("wind_speed", "m/s"), "SigmaU": ("sigma", "m/s"), "Alpha": ("shear", "-"),
             "MannL": ("mann_length", "m"), "MannGamma": ("mann_gamma", "-"), "VeerDeltaPhi": ("veer", "deg")},
            {name: 10 if name.startswith("Blade") else 4 for name in dtu_sensors},
            11.4, np.arange(4.5, 24), dtu, pool=4000, sensors=dtu_sensors),
        "iea15mw": join(own("iea15mw", offshore, 10.59, {"class-ic-direct.csv": 10}),
                        read(shared / "iea15mw/realised.csv"), ["Hub sigma"]),
        "wake": Catalogue(
            read(data / "wake/train.csv", data / "wake/test.csv"),
            {"meanU": ("wind_speed", "m/s"), "Ti": ("ti", "%"), "alpha": ("shear", "-"), "HFlowAng": ("", "deg"),
             "distBetweenWTG": ("spacing", "D"), "Turbine": ("", "")},
            {"TwrBsMyt": 4, "TwrBsMxt": 4, "RootMyb1": 10}, 11.4, np.arange(4.0, 22), wake, pool=1200,
            sensors={"TwrBsMyt": "TwrBsMfa", "TwrBsMxt": "TwrBsMss", "RootMyb1": "BldRtMflp"}),
        "replicates": Catalogue(
            shuffled(read(data / "replicates/DEL_must_model_rep_0.csv", delimiter="\t")),
            {"Windspeed": ("wind_speed", "m/s"), "STDeV": ("sigma", "m/s")},
            {"Leq_x": 10, "Leq_y": 10, "Leq_res": 10}, 11.4, np.arange(5.0, 25), replicates, pool=700,
            sensors={"Leq_x": "BldRtMedg", "Leq_y": "BldRtMflp"}),
        "iea3.4mw": replace(own("iea3.4mw", onshore, 9.8, {"class-iiia-direct.csv": 7.5}), realised=["Scaling factor"]),
        "iea15mw-monopile": own("iea15mw-monopile", monopile, 10.59, {"direct.csv": 10, "direct-aligned.csv": 10}),
    }


def shuffled(table: Table) -> Table:
    order = np.random.default_rng(0).permutation(len(next(iter(table.values()))))
    return {name: column[order] for name, column in table.items()}
