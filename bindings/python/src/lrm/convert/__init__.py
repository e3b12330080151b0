"""Converts HDF5 and NetCDF files, which lrm does not read, into forms that it does.

A windIO resource `wind.nc` becomes `wind.nc.yaml`, which lrm then reads in its place.
A HAWC2 time series `run.hdf5` becomes the table `run.csv`.

    python -m lrm.convert FILE...
"""

import filecmp
import os
from pathlib import Path
from typing import Iterable, Sequence

from .._library import LrmError
from . import _gtsdf, _netcdf, _resource

__all__ = ["convert"]


def convert(
    path: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    force: bool = False,
    window: Sequence[float] | None = None,
) -> Path:
    """Converts one file, and returns the path of the result.

    An existing file with another content is replaced only with `force`. `window` is the west, east,
    south and north limit of the part of a gridded resource to keep, in the grid's own coordinates.
    """
    source = Path(path)
    try:
        if _netcdf.is_classic(source):
            lines, default = _resource.lines(source, _netcdf.read_classic(source), window), _resource.target(source)
            return _write(source, Path(output or default), lines, force)
        with _netcdf.open_hdf5(source) as file:
            if _gtsdf.is_gtsdf(file):
                lines, default = _gtsdf.lines(file), source.with_suffix(".csv")
            else:
                lines, default = _resource.lines(source, _netcdf.read_hdf5(file), window), _resource.target(source)
            return _write(source, Path(output or default), lines, force)
    except LrmError as error:
        raise LrmError(f"{source}: {error}") from None
    except OSError as error:
        if error.errno is not None and error.filename is not None:
            raise LrmError(f"{error.filename}: {error.strerror}: check the path, or choose another output") from None
        raise LrmError(f"{source} cannot be read, and may be damaged or cut short: {error}") from None
    except (KeyError, IndexError, OverflowError, RuntimeError, TypeError, ValueError) as error:
        raise LrmError(f"{source} is damaged, or neither a windIO resource nor a gtsdf series: {error}") from error


def _write(source: Path, target: Path, lines: Iterable[str], force: bool) -> Path:
    """Writes the whole file or nothing."""
    if target.exists() and (target.samefile(source) or not target.is_file()):
        raise LrmError(f"the output {target} is the file itself, or no plain file: choose another")
    draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        with open(draft, "w", encoding="utf-8", newline="\n") as file:
            file.writelines(lines)
            file.flush()
            os.fsync(file.fileno())
        if force or not target.exists():
            os.replace(draft, target)
        elif not filecmp.cmp(draft, target, shallow=False):
            raise LrmError(f"{target} exists and has another content: add --force to replace it")
    finally:
        draft.unlink(missing_ok=True)
    return target
