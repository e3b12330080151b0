"""Reads the variables of a NetCDF file: version 4 through h5py, and the classic one through SciPy."""

import importlib
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .._library import LrmError, LrmWarning


@dataclass
class Variable:
    dims: tuple[str, ...]
    attributes: dict[str, Any]
    # This has a shape and a dtype, and reads only the part that is sliced from it.
    data: Any

    def text(self, attribute: str) -> str:
        return as_text(self.attributes.get(attribute, ""))


def as_text(value: Any) -> str:
    """Returns a string of HDF5, which may be bytes in either encoding, an array of one, or empty."""
    if isinstance(value, np.ndarray):
        return as_text(value.flat[0]) if value.size else ""
    if isinstance(value, bytes):
        try:
            value = value.decode()
        except UnicodeDecodeError:
            value = value.decode("latin-1")
    if type(value).__name__ == "Empty":
        return ""
    return " ".join(str(value).replace("\0", " ").split())


def _need(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.split(".")[0]
        raise LrmError(f"converting it needs {package}: run python -m pip install {package}") from None


def is_classic(path: Path) -> bool:
    with open(path, "rb") as file:
        magic = file.read(4)
    if magic == b"CDF\x05":
        raise LrmError("it is NetCDF in the rare CDF-5 form: copy it with nccopy -k nc4, and convert the copy")
    return magic in (b"CDF\x01", b"CDF\x02")


def read_classic(path: Path) -> dict[str, Variable]:
    most = 256 << 20
    if path.stat().st_size > most:
        raise LrmError(f"it is larger than the limit of {most >> 20} MB: copy it with nccopy -k nc4, and convert that")
    # A mapped file allocates nothing for the sizes that its header declares.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # that the arrays outlive the file
        with _need("scipy.io").netcdf_file(str(path), mmap=True) as file:
            return {name: Variable(v.dimensions, dict(v._attributes), v.data) for name, v in file.variables.items()}


def open_hdf5(path: Path) -> Any:
    h5py = _need("h5py")
    if not h5py.is_hdf5(path):
        raise LrmError("it is neither HDF5 nor NetCDF, so there is nothing to convert")
    return h5py.File(path, "r")


def member(group: Any, name: str) -> Any:
    """Returns a dataset or a group, unless its content lies in another file, which no checksum would cover."""
    linked = type(group.get(name, getlink=True)).__name__ == "ExternalLink"
    if linked or getattr(group[name], "external", None) or getattr(group[name], "is_virtual", False):
        raise LrmError(f"{name} is stored in another file: save the data as one file")
    return group[name]


def read_hdf5(file: Any) -> dict[str, Variable]:
    variables = {}
    for name in file:
        item = member(file, name)
        if not hasattr(item, "dtype"):
            warnings.warn(f"the group {name} is left out", LrmWarning)
        elif not as_text(item.attrs.get("NAME", "")).startswith("This is a netCDF dimension but not"):
            variables[name] = Variable(_dimensions(name, item), dict(item.attrs), item)
    return variables


def _dimensions(name: str, dataset: Any) -> tuple[str, ...]:
    if as_text(dataset.attrs.get("CLASS", "")) == "DIMENSION_SCALE":
        return (name, *dataset.ndim * ["characters"])[: dataset.ndim]
    if not all(len(scales) for scales in dataset.dims):
        raise LrmError(f"the dimensions of {name} have no names, so this is neither NetCDF nor a gtsdf series: "
                       "save its table as CSV")
    return tuple(scales[0].name.rpartition("/")[2] for scales in dataset.dims)
