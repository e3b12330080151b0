"""The lifetime loads of a site, for its own layout or for any other."""

import ctypes
import json
import os
import warnings
from typing import Any, Literal, Mapping

import numpy as np
from numpy.typing import ArrayLike

from . import _library
from ._flow import Flow, site_with
from ._library import Floats, LrmError, LrmWarning, floats
from ._model import outputs_of

Measure = Literal["del", "load_index"]


def _measure(name: Measure) -> int:
    if name not in ("del", "load_index"):
        raise LrmError(f"unknown measure {name!r}: use 'del' or 'load_index'")
    return int(name == "load_index")


def _coordinates(layout: ArrayLike) -> Floats:
    xy = floats(layout, "the layout")
    if xy.size == 0 or xy.ndim == 0 or xy.shape[1:] not in ((), (2,)):
        raise LrmError(
            f"the layout has shape {xy.shape}: it needs a row of x and y for each turbine, or those rows flattened"
        )
    return xy


def _setting(key: str, value: object) -> bytes:
    """Writes a value as a site file would. NumPy's numbers and arrays become plain ones."""
    if isinstance(value, (str, os.PathLike)):
        return _library.encode(f"{key}={os.fspath(value)}")
    return _library.encode(f"{key}={json.dumps(value, default=lambda v: np.asarray(v, np.float64).tolist())}")


def _warn(messages: list[str]) -> None:
    for message in messages:
        warnings.warn(message, LrmWarning, stacklevel=3)


class Site(_library.Handle):
    """Any site file that `lrm predict` takes.

    `model`, a path or a built-in name, replaces the site's own, and `settings` are
    those of --set, such as {"shear": 0.1, "design_class": "IB"}.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        model: str | os.PathLike[str] | None = None,
        settings: Mapping[str, object] | None = None,
    ) -> None:
        self._arguments = os.fspath(path), os.fspath(model or ""), dict(settings or {})
        texts = [_setting(key, value) for key, value in self._arguments[2].items()]
        names = map(_library.encode, self._arguments[:2])
        self._open("lrm_site_open", *names, (ctypes.c_char_p * len(texts))(*texts), len(texts))

    def __reduce__(self) -> tuple[Any, ...]:
        return Site, self._arguments

    def assess(
        self, layout: ArrayLike | None = None, *, intervals: bool = True, flow: Flow | None = None
    ) -> dict[str, Any]:
        """Returns what `lrm predict --format json` prints, for the given layout if any, and issues its warnings.

        A `flow`, which must be that of the same layout, takes the place of lrm's wakes.
        """
        xy = (None, 0) if layout is None else (_coordinates(layout),)
        site = self if flow is None else site_with(self, flow)
        result = _library.call_for_json("lrm_site_assess", site._handle, *xy, intervals)
        _warn(result["warnings"])
        return result


class _Layouts(_library.Handle):
    """What both kinds of evaluator give."""

    def _describe(self) -> dict[str, Any]:
        described = _library.call_for_json("lrm_describe", self._handle)
        self.turbines: list[str] = described["turbines"]
        self.diameters: Floats = np.array(described["diameters"], np.float64)
        return described

    @property
    def layout(self) -> Floats:
        """A copy of the site's own layout."""
        xy = np.empty((len(self.turbines), 2))
        _library.call("lrm_layout", self._handle, xy)
        return xy

    def energies(self, layout: ArrayLike) -> Floats:
        """Returns each turbine's net energy, in MWh a year."""
        total, each = ctypes.c_double(), np.empty(len(self.turbines))
        _library.call("lrm_energy", self._handle, _coordinates(layout), ctypes.byref(total), each, None, 0)
        return each

    def energy(self, layout: ArrayLike) -> tuple[float, Floats]:
        """Returns the farm's net energy in MWh a year, and its gradient."""
        xy = _coordinates(layout)
        total, gradient = ctypes.c_double(), np.empty(xy.shape)
        _library.call("lrm_energy", self._handle, xy, ctypes.byref(total), None, 0, gradient)
        return total.value, gradient

    def boundary(self, layout: ArrayLike) -> tuple[Floats, Floats]:
        """Returns how far each turbine stands inside the boundary in metres, and the derivatives of that."""
        return self._margins("lrm_boundary", len(self.turbines), layout)

    def spacing(self, layout: ArrayLike) -> tuple[Floats, Floats]:
        """Returns how many metres further apart than it must each pair stands, and the derivatives of that.

        For each turbine in turn, the pairs are those with the later ones, and then with a neighbouring farm's.
        """
        pairs = ctypes.c_size_t()
        _library.call("lrm_pairs", self._handle, ctypes.byref(pairs))
        return self._margins("lrm_spacing", pairs.value, layout)

    def _margins(self, function: str, count: int, layout: ArrayLike) -> tuple[Floats, Floats]:
        xy = _coordinates(layout)
        margins, jacobian = np.empty(count), np.empty((count, *xy.shape))
        _library.call(function, self._handle, xy, margins, jacobian)
        return margins, jacobian


class EnergyEvaluator(_Layouts):
    """The net energy, the boundary and the spacing of an `Evaluator`, for a site that needs no load model."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._open("lrm_energy_evaluator_open", site._handle)
        _warn(self._describe()["warnings"])

    def __reduce__(self) -> tuple[Any, ...]:
        return EnergyEvaluator, (self._site,)


class Evaluator(_Layouts):
    """A site prepared to give lifetime loads, net energy and their gradients for any layout. Threads may share it.

    A layout is in metres, with shape (turbines, 2) or flattened; derivatives by it
    end in that same shape. With `smooth`, wakes fade out at their edges, which a
    gradient-based optimiser needs. Check the final layout with `Site.assess`, which
    uses the IEC's sharp wake and reports extrapolation.
    """

    def __init__(self, site: Site, smooth: bool = False) -> None:
        self._arguments = site, smooth
        self._open("lrm_evaluator_open", site._handle, smooth)
        described = self._describe()
        self.sensors = outputs_of(described["sensors"])
        self.sensor_names = [sensor.name for sensor in self.sensors]
        #: The columns of `condition_jacobian`.
        self.conditions: list[str] = described["conditions"]
        self._shape = len(self.turbines), len(self.sensors)
        _warn(described["warnings"])

    def __reduce__(self) -> tuple[Any, ...]:
        return Evaluator, self._arguments

    def values(self, layout: ArrayLike, measure: Measure = "load_index") -> Floats:
        """Returns the load indices or the lifetime DELs, as [turbine, sensor]."""
        values = np.empty(self._shape)
        _library.call("lrm_values", self._handle, _measure(measure), _coordinates(layout), values)
        return values

    def outside(self, layout: ArrayLike) -> Floats:
        """Returns the share of the damage that comes from outside the training domain, as [turbine, sensor].

        Above 0.1, `Site.assess` calls a turbine unproven.
        """
        shares = np.empty(self._shape)
        _library.call("lrm_outside_shares", self._handle, _coordinates(layout), shares)
        return shares

    def jacobian(self, layout: ArrayLike, measure: Measure = "load_index") -> tuple[Floats, Floats]:
        """Returns the values, and their derivatives per metre as [turbine, sensor, *layout.shape]."""
        xy = _coordinates(layout)
        values, jacobian = np.empty(self._shape), np.empty(self._shape + xy.shape)
        _library.call("lrm_jacobian", self._handle, _measure(measure), xy, values, jacobian)
        return values, jacobian

    def condition_jacobian(self, layout: ArrayLike, measure: Measure = "load_index") -> tuple[Floats, Floats]:
        """Returns the values, and their derivatives by the site's `conditions` as [turbine, sensor, condition]."""
        values, jacobian = np.empty(self._shape), np.empty((*self._shape, len(self.conditions)))
        _library.call("lrm_condition_jacobian", self._handle, _measure(measure), _coordinates(layout), values, jacobian)
        return values, jacobian

    def gradient(self, layout: ArrayLike, weights: ArrayLike, measure: Measure = "load_index") -> tuple[float, Floats]:
        """Returns the sum of weights times values, and its gradient. The weights broadcast to [turbine, sensor]."""
        xy, given = _coordinates(layout), floats(weights, "the weights")
        try:
            all_weights = np.ascontiguousarray(np.broadcast_to(given, self._shape))
        except ValueError:
            raise LrmError(f"the weights have shape {given.shape}, and need {self._shape}") from None
        values, gradient = np.empty(self._shape), np.empty(xy.shape)
        _library.call("lrm_weighted_gradient", self._handle, _measure(measure), xy, all_weights, values, gradient)
        return float(np.vdot(all_weights, values)), gradient

    def worst(self, layout: ArrayLike, sharpness: float = 300.0) -> tuple[float, Floats]:
        """Returns a smooth maximum of the load index over turbines and sensors, and its gradient.

        It is never below the true maximum, and at most ln(turbines * sensors) / sharpness above it.
        """
        xy = _coordinates(layout)
        value, gradient = ctypes.c_double(), np.empty(xy.shape)
        _library.call("lrm_worst", self._handle, sharpness, xy, ctypes.byref(value), gradient)
        return value.value, gradient
