"""A load response model, and the forms in which it takes points."""

import ctypes
import os
import warnings
from dataclasses import dataclass
from typing import Any, Iterable, Protocol, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library
from ._library import Floats, LrmError, LrmWarning, floats


class Columns(Protocol):
    """Values by name: a dict, a DataFrame, or one of its rows."""

    def keys(self) -> Iterable[Any]: ...

    def __getitem__(self, key: Any, /) -> Any: ...


Points = Union[ArrayLike, Columns]
_DOUBLE = np.dtype(np.float64)


@dataclass(frozen=True)
class Input:
    """One input of a model, with the range that it was trained on. A category has levels."""

    name: str
    unit: str
    quantity: str
    levels: tuple[str, ...]
    low: float
    high: float


@dataclass(frozen=True)
class Output:
    """One output of a model. Its kind is "del", with a Wöhler exponent, or "mean", or empty."""

    name: str
    unit: str
    kind: str
    wohler: float


def outputs_of(described: list[dict[str, Any]]) -> tuple[Output, ...]:
    return tuple(Output(o["name"], o.get("unit", ""), o.get("kind", ""), o.get("wohler", 0.0)) for o in described)


class Model(_library.Handle):
    """A model from a .lrm file, or a built-in one such as "iea15mw". Threads may share it.

    Its methods take points in either of two forms:

    - an array whose last axis follows `inputs`, in their units, with a category as
      the index of its level. A C-contiguous float64 array is not copied;
    - a dict or a DataFrame, by the inputs' names. Values broadcast, a category takes
      its levels' names, and a key with a unit, such as "TI [-]", is converted.

    Results have the points' shape, with a last axis that follows `outputs`.
    A model extrapolates without a warning: use `outside` to check.
    """

    def __init__(self, name: str | os.PathLike[str]) -> None:
        self._name = os.fspath(name)
        self._open("lrm_model_open", _library.encode(self._name))
        #: The model's description: its notice, turbine, cross-validated scores and so on.
        self.info = _library.call_for_json("lrm_describe", self._handle)
        self.inputs = tuple(
            Input(i["name"], i.get("unit", ""), i.get("quantity", ""), tuple(i.get("levels", ())), b["min"], b["max"])
            for i, b in zip(self.info["inputs"], self.info["domain"]["bounds"])
        )
        self.outputs = outputs_of(self.info["outputs"])
        self.input_names = [i.name for i in self.inputs]
        self.output_names = [o.name for o in self.outputs]
        self._point_shape = (len(self.inputs),)
        self._result_shape = (len(self.outputs),)
        self._matches: dict[str, tuple[int, float]] = {}
        self._functions = {
            name: _library.address("lrm_" + name)
            for name in ("predict", "damage", "scatter", "std", "gradient", "damage_gradient")
        }

    def __repr__(self) -> str:
        return f"lrm.Model({self._name!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self._name,)

    def predict(self, x: Points, out: Floats | None = None) -> Floats:
        """Returns the mean over seeds, in `out` if that is given."""
        return self._evaluate("predict", x, out)

    def damage(self, x: Points, out: Floats | None = None) -> Floats:
        """Returns the damage-equivalent DELs, (mean DEL^m)^(1/m) over seeds: the ones to sum over a lifetime."""
        return self._evaluate("damage", x, out)

    def scatter(self, x: Points, out: Floats | None = None) -> Floats:
        """Returns the standard deviation between seeds."""
        return self._evaluate("scatter", x, out)

    def std(self, x: Points, out: Floats | None = None) -> Floats:
        """Returns the standard deviation of the model's own error in the mean."""
        return self._evaluate("std", x, out)

    def gradient(self, x: Points, *, damage: bool = False) -> tuple[Floats, Floats]:
        """Returns `predict(x)`, or `damage(x)`, and its derivatives as [..., output, input].

        They are by the inputs in the model's units, whatever units x was given in.
        """
        points = self.points(x)
        y = np.empty(points.shape[:-1] + self._result_shape)
        jacobian = np.empty(y.shape + self._point_shape)
        function = self._functions["damage_gradient" if damage else "gradient"]
        if status := _library.call_address(function, self._handle, points, y, jacobian):
            raise _library.failure(status)
        return y, jacobian

    def outside(self, x: Points) -> NDArray[np.bool_]:
        """Returns, as [..., input], whether each value lies beyond the training data, or in a gap among them."""
        points = self.points(x)
        flags = np.zeros(points.shape, np.bool_)
        _library.call("lrm_outside", self._handle, points, flags)
        return flags

    def nearest(self, x: Points) -> Floats:
        """Returns the points with each value that lies outside replaced by the nearest trained one."""
        points = self.points(x)
        nearest = np.empty(points.shape)
        _library.call("lrm_nearest", self._handle, points, nearest)
        return nearest

    def clamped(self, x: Points) -> NDArray[np.bool_]:
        """Returns, as [..., output], whether each prediction falls below zero and is raised to zero."""
        points = self.points(x)
        flags = np.zeros(points.shape[:-1] + self._result_shape, np.bool_)
        _library.call("lrm_clamped", self._handle, points, flags)
        return flags

    def points(self, x: Points) -> Floats:
        """Returns x as the array that the model takes. Do this once, outside a loop."""
        given: Any = x
        # For one point, the general path below would take as long as a small model.
        if type(x) is np.ndarray and x.dtype is _DOUBLE:
            if x.shape[-1:] == self._point_shape and x.flags.c_contiguous:
                return x
        if hasattr(given, "keys"):
            return self._from_columns(given, given.keys())
        if isinstance(given, np.ndarray) and given.dtype.names:
            return self._from_columns(given, given.dtype.names)
        points = floats(given, "the points")
        if points.shape[-1:] != self._point_shape:
            names = ", ".join(self.input_names)
            raise LrmError(
                f"the points have shape {points.shape}, and their last axis needs length {len(self.inputs)}: {names}"
            )
        return points

    def _evaluate(self, function: str, x: Points, out: Floats | None) -> Floats:
        points = self.points(x)
        shape = points.shape[:-1] + self._result_shape
        if out is None:
            out = np.empty(shape)
        elif not (isinstance(out, np.ndarray) and out.dtype == np.float64 and out.shape == shape and out.flags.carray):
            raise LrmError(f"out must be a writable, C-contiguous float64 array of shape {shape}")
        if status := _library.call_address(self._functions[function], self._handle, points, out):
            raise _library.failure(status)
        return out

    def _match(self, key: str) -> tuple[int, float]:
        """Returns the index of the input that a key names, or -1, and the factor to its unit."""
        if key not in self._matches:
            index, factor = ctypes.c_int(), ctypes.c_double()
            header = _library.encode(key)
            _library.call("lrm_model_input", self._handle, header, ctypes.byref(index), ctypes.byref(factor))
            self._matches[key] = index.value, factor.value
        return self._matches[key]

    def _from_columns(self, table: Any, keys: Iterable[Any]) -> Floats:
        found: dict[int, tuple[Any, float]] = {}
        for key in keys:
            index, factor = self._match(str(key))
            if index in found:
                raise LrmError(f"{found[index][0]!r} and {key!r} both give the input {self.inputs[index].name}")
            if index >= 0:
                found[index] = key, factor
        missing = [f"{i.name} [{i.unit or '-'}]" for index, i in enumerate(self.inputs) if index not in found]
        if missing:
            raise LrmError("the points lack the inputs " + ", ".join(missing))

        columns = [_column(i, table[found[index][0]]) for index, i in enumerate(self.inputs)]
        try:
            points = np.empty(np.broadcast_shapes(*{column.shape for column in columns}) + self._point_shape)
        except ValueError:
            shapes = ", ".join(f"{i.name} {column.shape}" for i, column in zip(self.inputs, columns))
            raise LrmError(f"the inputs differ in length: {shapes}") from None
        for index, column in enumerate(columns):
            points[..., index] = column * found[index][1]
            if found[index][0] == self.inputs[index].name:
                _warn_if_fractions(self.inputs[index], column)
        return points


def _warn_if_fractions(model_input: Input, values: Floats) -> None:
    """Warns if percentages look like fractions, as in a site file: 0.1 read as 0.1 % gives far too low loads."""
    if model_input.unit == "%" and model_input.low >= 1 and values.size and 0 < values.max() < 1:
        name = model_input.name
        message = f'{name} is read in percent, but looks like fractions: for those, write "{name} [-]"'
        warnings.warn(message, LrmWarning, stacklevel=5)


def _column(model_input: Input, values: Any) -> Floats:
    """Returns an input's values as numbers: for a category, the indices of its levels."""
    name, levels = model_input.name, model_input.levels
    if not levels:
        return floats(values, f"the values of {name}")
    labels = np.asarray(values).astype(str)
    distinct, places = np.unique(labels, return_inverse=True)
    unknown = [str(label) for label in distinct if label not in levels]
    if unknown:
        raise LrmError(f"{name} has no level {unknown[0]!r}: its levels are {', '.join(levels)}")
    return np.array([levels.index(label) for label in distinct], np.float64)[places].reshape(labels.shape)
