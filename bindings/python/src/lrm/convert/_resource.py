"""Writes the variables of a NetCDF file as the YAML that windIO would include in its place."""

import hashlib
import json
import math
from pathlib import Path
from typing import Any, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from .._library import LrmError
from . import _cf
from ._netcdf import Variable

# This leaves room below lrm's limit on a YAML file with all its includes.
MAX_VALUES = 1_400_000

_SYSTEM_ATTRIBUTES = ("crs_wkt", "spatial_ref", "proj4", "proj4_params", "epsg_code", "epsg")


def target(source: Path) -> Path:
    """Returns the path at which lrm looks for the conversion."""
    return source.with_name(source.name + ".yaml")


def lines(source: Path, variables: dict[str, Variable], window: Sequence[float] | None) -> Iterator[str]:
    if not variables:
        raise LrmError("it has no variables at its top level, so it is neither a windIO resource nor a gtsdf series")
    system = _take_system(variables)
    kept = _slices(variables, window) if window else {}
    _check_size(variables, kept)
    # lrm compares this checksum, and so never uses a stale conversion.
    yield f"# Converted by lrm.convert from a file with the SHA-256 {_checksum(source)}\n"
    if system:
        yield f"crs: {json.dumps(system)}\n"
    for name, variable in variables.items():
        part = tuple(kept.get(dim, slice(None)) for dim in variable.dims)
        values = _cf.decode(name, variable, np.asarray(variable.data[part]))
        dims = list(variable.dims[: values.ndim])
        if not dims or dims == [name]:
            yield f"{json.dumps(name)}: {_flow(values)}\n"
        else:
            yield f"{json.dumps(name)}:\n  dims: {json.dumps(dims)}\n  data: {_flow(values)}\n"


def _take_system(variables: dict[str, Variable]) -> str:
    """Returns the coordinate system of x and y, or else their unit, and removes the variable that only states it."""
    for name, variable in variables.items():
        for attribute in _SYSTEM_ATTRIBUTES:
            if variable.text(attribute) and not variable.dims:
                del variables[name]
                return variable.text(attribute)
    units = {variables[name].text("units").lower() for name in "xy" if name in variables}
    units = {"degrees" if unit.startswith("deg") else unit for unit in units}
    units -= {"", "m", "meter", "meters", "metre", "metres"}
    if len(units) > 1:
        raise LrmError("x and y are in different units: give both in metres")
    return units.pop() if units and "crs" not in variables else ""


def _slices(variables: dict[str, Variable], window: Sequence[float]) -> dict[str, slice]:
    """Returns the lines of the grid that cover a window."""
    kept = {}
    for name, limits in ("x", window[:2]), ("y", window[2:]):
        if name not in variables or variables[name].dims != (name,) or variables[name].data.shape[0] > MAX_VALUES:
            raise LrmError("a window needs a grid in x and y")
        axis = _cf.decode(name, variables[name], np.asarray(variables[name].data[:]))
        low, high = np.minimum(axis[:-1], axis[1:]), np.maximum(axis[:-1], axis[1:])
        cells = np.flatnonzero((high >= min(limits)) & (low <= max(limits)))
        if not cells.size:
            raise LrmError(f"the window lies outside the grid, whose {name} is from {axis.min()} to {axis.max()}")
        kept[name] = slice(cells[0], cells[-1] + 2)
    return kept


def _check_size(variables: dict[str, Variable], kept: dict[str, slice]) -> None:
    """Counts the values as lrm does, before any is read."""
    count = 0
    for name, variable in variables.items():
        shape = [len(range(n)[kept.get(dim, slice(None))]) for dim, n in zip(variable.dims, variable.data.shape)]
        count += sum(math.prod(shape[:depth]) for depth in range(len(shape) + 1)) * (3 if name == "time" else 1)
        count += math.prod(shape) * (variable.data.dtype.itemsize // 64)  # long texts
    if count > MAX_VALUES:
        raise LrmError(f"it holds {count} values, and lrm's limit is {MAX_VALUES}: keep the farm's part of a grid "
                       "with --window WEST EAST SOUTH NORTH, or save fewer times or variables")


def _checksum(path: Path) -> str:
    checksum = hashlib.sha256()
    with open(path, "rb") as file:
        while block := file.read(1 << 20):
            checksum.update(block)
    return checksum.hexdigest()


def _flow(values: NDArray[Any]) -> str:
    """Writes an array as nested lists. NumPy gives each number the fewest digits that keep its value."""
    if values.ndim > 1:
        return "[" + ",\n    ".join(_flow(row) for row in values) + "]"
    if values.dtype.kind == "U":
        texts = [json.dumps(str(value)) for value in values.flat]
    else:
        texts = ["null" if text == "nan" else text for text in np.ravel(values).astype(str)]
    return "[" + ", ".join(texts) + "]" if values.ndim else texts[0]
