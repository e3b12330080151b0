"""Applies the CF conventions to a NetCDF variable: its marks for no data, its packing, its unit and its times."""

import math
import re
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._library import LrmError
from ._netcdf import Variable, as_text

# Each maps a unit, without its spaces and signs of multiplication, to the factor that gives windIO's.
_SPEED = {"m/s ms-1 meterpersecond meterspersecond metrepersecond metrespersecond mps": 1.0,
          "kn kt kts knot knots": 1852 / 3600, "km/h kmh-1 kph": 1 / 3.6, "mph": 0.44704}
_HEIGHT = {"m meter meters metre metres magl": 1.0, "ft foot feet": 0.3048, "km": 1000.0}
_FRACTION = {"1 - none fraction dimensionless unitless": 1.0, "% percent": 0.01}
_UNITS = {
    "wind_speed": _SPEED, "weibull_a": _SPEED, "height": _HEIGHT, "reference_height": _HEIGHT,
    "turbulence_intensity": _FRACTION, "probability": _FRACTION, "sector_probability": _FRACTION,
    "wind_direction": {"°": 1.0, "rad radian radians": 180 / math.pi},
    "density": {"kg/m3 kgm-3 kg/m³": 1.0},
}

# NetCDF writes this where a float was never set.
_DEFAULT_FILL = 9.9e36


def decode(name: str, variable: Variable, stored: NDArray[Any]) -> NDArray[Any]:
    """Returns text, or numbers in windIO's units with NaN for no data."""
    if stored.dtype.kind in "SUO":
        if stored.dtype.itemsize == 1 and stored.ndim:  # the last dimension runs over the characters
            stored = np.ascontiguousarray(stored).view(f"S{stored.shape[-1]}")[..., 0]
        return np.array([as_text(value) for value in stored.flat], dtype=str).reshape(stored.shape)
    if stored.dtype.kind not in "biuf":
        raise LrmError(f"{name} holds neither numbers nor text")
    attributes = variable.attributes
    missing = np.zeros(stored.shape, dtype=bool)
    for mark in "_FillValue", "missing_value":
        missing |= np.isin(stored, np.asarray(attributes.get(mark, [])).astype(stored.dtype))
    if variable.text("_Unsigned") == "true" and stored.dtype.kind == "i":
        stored = stored.astype(f"u{stored.dtype.itemsize}")
    if name == "time" and " since " in variable.text("units"):
        if missing.any() or not np.isfinite(stored).all():
            raise LrmError("a record has no time")
        return _times(variable, stored)
    scale, offset = (float(np.ravel(attributes.get(key, v))[0]) for key, v in (("scale_factor", 1), ("add_offset", 0)))
    factor = _factor(name, variable.text("units"))
    if (scale, offset, factor) != (1, 0, 1) or stored.dtype.kind == "b":
        missing |= np.abs(stored.astype(float)) > _DEFAULT_FILL
        stored = (stored.astype(float) * scale + offset) * factor
    if stored.dtype.kind == "f":
        missing |= ~(np.abs(stored) < _DEFAULT_FILL)
    return np.where(missing, np.nan, stored) if missing.any() else np.asarray(stored)


def _factor(name: str, unit: str) -> float:
    key = re.sub(r"[\s*^._]", "", unit.lower())
    if name not in _UNITS or not key or name == "wind_direction" and "deg" in key:
        return 1.0
    for spellings, factor in _UNITS[name].items():
        if key in spellings.split():
            return factor
    known = ", ".join(spellings.split()[0] for spellings in _UNITS[name])
    raise LrmError(f"{name} is in the unknown unit {unit!r}: use one of {known}")


_SECONDS = {"day": 86400.0, "hour": 3600.0, "minute": 60.0, "second": 1.0,
            "millisecond": 1e-3, "microsecond": 1e-6, "nanosecond": 1e-9}
_SINCE = re.compile(r"(\w+?)s? since (\d+)-(\d+)-(\d+)(?:[ T](\d+)(?::(\d+))?(?::([\d.]+))?)? ?"
                    r"(?:Z|UTC|([-+])(\d\d?):?(\d\d)?)?")


def _times(variable: Variable, stored: NDArray[Any]) -> NDArray[Any]:
    """Returns times in UTC, as text."""
    unit, calendar = variable.text("units"), variable.text("calendar").lower()
    match = _SINCE.fullmatch(unit)
    if not match or match[1].lower() not in _SECONDS or calendar not in ("", "standard", "gregorian",
                                                                         "proleptic_gregorian"):
        raise LrmError(f"its times are in {unit!r} {calendar}: use seconds to days since a date of the usual calendar")
    start = datetime(int(match[2]), int(match[3]), int(match[4]))
    start += timedelta(hours=int(match[5] or 0), minutes=int(match[6] or 0), seconds=float(match[7] or 0))
    if match[8]:
        start -= int(match[8] + "1") * timedelta(hours=int(match[9]), minutes=int(match[10] or 0))
    seconds = np.round(stored.astype(float) * _SECONDS[match[1].lower()]).astype(np.int64)
    times = np.datetime64(start, "s") + seconds.astype("timedelta64[s]")
    # Each colon counts against lrm's limit on values, so seconds are written only if there are any.
    if (times.astype(np.int64) % 60).any():
        return np.asarray(np.datetime_as_string(times, "s"))
    return np.asarray(np.datetime_as_string(times, "m"))
