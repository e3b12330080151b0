"""The results of a flow model, which take the place of lrm's wakes."""

from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _library
from ._library import Floats, LrmError, floats


@dataclass(frozen=True, eq=False)
class Flow:
    """The wind at each turbine, from a flow model such as PyWake, FLORIS or foxes.

    The tables are [turbine, direction, speed], with the turbines in the site's order.
    """

    #: Where the free wind comes from, in degrees clockwise from north.
    directions: ArrayLike
    #: The free speeds in m/s.
    speeds: ArrayLike
    _: KW_ONLY
    #: The effective speed in m/s. Without it, the wind is not slowed.
    speed: ArrayLike | None = None
    #: The effective turbulence intensity, as a fraction of the free speed. Without it, lrm's wakes add the turbulence.
    ti: ArrayLike | None = None
    #: The intensity that the flow model was run with: a number, or what broadcasts to the shape of `ti`.
    ambient_ti: ArrayLike | None = None
    #: True if that was the site's 90 % turbulence, and not its mean.
    p90: bool = False


def _table(values: ArrayLike | None, name: str, cases: tuple[int, int]) -> Floats:
    if values is None:
        return np.empty(0)
    table = floats(values, name)
    if table.shape[1:] != cases:
        raise LrmError(f"{name} has shape {table.shape}, not (turbines, {cases[0]} directions, {cases[1]} speeds)")
    return table


def site_with(site: _library.Handle, flow: Flow) -> _library.Handle:
    """Returns a copy of a site that takes its wakes from a flow."""
    directions, speeds = floats(flow.directions, "the directions"), floats(flow.speeds, "the speeds")
    cases = directions.size, speeds.size
    speed, ti, ambient = _table(flow.speed, "speed", cases), _table(flow.ti, "ti", cases), np.empty(0)
    if flow.ambient_ti is not None:
        given = floats(flow.ambient_ti, "ambient_ti")
        try:
            ambient = np.ascontiguousarray(np.broadcast_to(given, ti.shape))
        except ValueError:
            raise LrmError(f"ambient_ti has shape {given.shape}, which does not fit that of ti, {ti.shape}") from None
    copy = _library.Handle()
    copy._open("lrm_site_with_flow", site._handle, directions, speeds, speed, ti, ambient, flow.p90)
    return copy
