"""Writes a time series in HAWC2's General Time Series Data Format as CSV."""

import csv
import io
import re
import warnings
from collections import Counter
from typing import Any, Iterator

import numpy as np

from .._library import Floats, LrmError, LrmWarning
from ._netcdf import as_text, member

# lrm's limits on a table.
MAX_CELLS, MAX_ROWS, MAX_COLUMNS, MAX_BYTES = 40_000_000, 5_000_000, 16_384, 256 << 20

_CELLS_AT_ONCE = 500_000


def is_gtsdf(file: Any) -> bool:
    return as_text(file.attrs.get("type", "")).lower() == "general time series data format"


def lines(file: Any) -> Iterator[str]:
    blocks = _blocks(file)
    rows, channels = sum(block["data"].shape[0] for block in blocks), blocks[0]["data"].shape[1]
    too_large = LrmError(f"its {rows} steps of {channels} channels exceed lrm's limits on a table, {MAX_CELLS} cells "
                         f"and {MAX_BYTES >> 20} MB: let HAWC2 write fewer channels, or its binary .sel and .dat")
    if rows > MAX_ROWS or channels >= MAX_COLUMNS or rows * (channels + 1) > MAX_CELLS:
        raise too_large
    yield _header(file, channels)
    times = _times(blocks)
    size = done = 0
    for block in blocks:
        # Nine digits keep a float32, and far more than the 16 bits of a packed value.
        form = "%.15g" + ("," + ("%.9g" if block["data"].dtype.itemsize <= 4 else "%r")) * channels + "\n"
        step = _CELLS_AT_ONCE // (channels + 1)
        for start in range(0, block["data"].shape[0], step):
            values = _values(block, slice(start, start + step))
            table = np.column_stack([times[done:done + len(values)], values])
            text = "".join(form % tuple(row) for row in table.tolist())
            size, done = size + len(text), done + len(values)
            if size > MAX_BYTES:
                raise too_large
            yield text


def _blocks(file: Any) -> list[Any]:
    names = sorted((name for name in file if re.fullmatch(r"block\d+", name)), key=lambda name: int(name[5:]))
    stated = int(_number(file, "no_blocks", len(names)))
    if not names or len(names) != stated or int(names[-1][5:]) != stated - 1:
        raise LrmError(f"it states {stated} blocks of data and has {len(names)}: the simulation may not have finished")
    blocks = [member(file, name) for name in names]
    for name, block in zip(names, blocks):
        shape = member(block, "data").shape
        if len(shape) != 2 or shape[1] != blocks[0]["data"].shape[1]:
            raise LrmError(f"the data of {name} are no table with the channels of the first block")
        for key, length in ("time", shape[0]), ("gains", shape[1]), ("offsets", shape[1]):
            if key in block and member(block, key).size != length:
                raise LrmError(f"{name} has {block[key].size} {key} values, where {length} are needed")
    return blocks


def _number(group: Any, attribute: str, default: float) -> float:
    """HAWC2 writes a number as an array of one."""
    return float(np.ravel(group.attrs.get(attribute, default))[0])


def _header(file: Any, channels: int) -> str:
    """Gives a repeated name its column's number, which is HAWC2's number of the channel, and its description."""

    def texts(key: str) -> list[str]:
        if key not in file:
            return channels * [""]
        if member(file, key).size != channels:
            raise LrmError(f"it has {file[key].size} {key} for {channels} channels")
        return [as_text(value).replace("[", "(").replace("]", ")") for value in np.ravel(file[key][()])]

    def fold(name: str) -> str:
        return re.sub(r"[ _.'-]", "", name.lower())

    names, units, descriptions = (texts(f"attribute_{key}") for key in ("names", "units", "descriptions"))
    counts = Counter(["time", "t", "", *map(fold, names)])
    header = ["Time [s]"]
    for number, (name, unit, description) in enumerate(zip(names, units, descriptions), start=2):
        if counts[fold(name)] > 1:
            name = f"{name or 'Channel'} #{number} {description}".strip()
        unit = unit[1:-1] if unit.startswith("(") and unit.endswith(")") else unit
        header.append(f"{name} [{unit}]" if unit else name)
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(header)
    return line.getvalue()


def _times(blocks: list[Any]) -> Floats:
    """Returns time · time_step + time_start, where time counts from 0 unless the block stores it."""
    parts: list[Floats] = []
    shifted = False
    for block in blocks:
        if "time" not in block and "time_step" not in block.attrs:
            raise LrmError("it states neither times nor a time step, and a DEL depends on the duration: "
                           "save it with time_step")
        counts = np.ravel(block["time"][()]) if "time" in block else np.arange(block["data"].shape[0])
        step = _number(block, "time_step", 1)
        times = counts.astype(float) * step + _number(block, "time_start", 0)
        # HAWC2 stamps its later blocks a step late, although no sample is missing.
        if "time" not in block and parts and times.size and abs(times[0] - parts[-1][-1] - 2 * step) < step / 100:
            times, shifted = times - step, True
        if times.size:
            parts.append(times)
    if not parts:
        raise LrmError("it has no samples")
    if shifted:
        warnings.warn("some blocks start one step late, as HAWC2 writes them: their times are moved back", LrmWarning)
    times = np.concatenate(parts)
    if not (np.isfinite(times).all() and (np.diff(times) > 0).all()):
        raise LrmError("its times do not rise: give each block its time_start")
    return times


def _values(block: Any, rows: slice) -> Floats:
    stored = block["data"][rows]
    values: Floats = stored.astype(float)
    if stored.dtype.kind in "iu":
        values[stored == np.iinfo(stored.dtype).max] = np.nan
    if "gains" in block:
        values *= np.ravel(block["gains"][()])
    if "offsets" in block:
        values += np.ravel(block["offsets"][()])
    return values
