"""Loads liblrm, and turns its statuses into exceptions. lrm.h documents its functions."""

import ctypes
import functools
import json
import os
from ctypes import POINTER, c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p
from pathlib import Path
from typing import Any, Callable, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Self = TypeVar("Self", bound="Handle")


class LrmError(ValueError):
    """A file, a length or a value that is invalid."""


class ClosedError(LrmError):
    """The model, site or evaluator has been closed."""


class LrmWarning(UserWarning):
    """A reason to doubt a result, such as extrapolation or an assumed input."""


_ARRAY: list[Any] = [c_void_p, c_size_t]
_ARGUMENTS: dict[str, list[Any]] = {
    "lrm_close": [c_uint64],
    "lrm_describe": [c_uint64, POINTER(c_void_p)],
    "lrm_free": [c_void_p],
    "lrm_model_open": [c_char_p, POINTER(c_uint64)],
    "lrm_model_input": [c_uint64, c_char_p, POINTER(c_int), POINTER(c_double)],
    "lrm_outside": [c_uint64, *2 * _ARRAY],
    "lrm_nearest": [c_uint64, *2 * _ARRAY],
    "lrm_clamped": [c_uint64, *2 * _ARRAY],
    "lrm_site_open": [c_char_p, c_char_p, POINTER(c_char_p), c_size_t, POINTER(c_uint64)],
    "lrm_site_assess": [c_uint64, *_ARRAY, c_int, POINTER(c_void_p)],
    "lrm_evaluator_open": [c_uint64, c_int, POINTER(c_uint64)],
    "lrm_layout": [c_uint64, *_ARRAY],
    "lrm_values": [c_uint64, c_int, *2 * _ARRAY],
    "lrm_jacobian": [c_uint64, c_int, *3 * _ARRAY],
    "lrm_condition_jacobian": [c_uint64, c_int, *3 * _ARRAY],
    "lrm_weighted_gradient": [c_uint64, c_int, *4 * _ARRAY],
    "lrm_worst": [c_uint64, c_double, *_ARRAY, POINTER(c_double), *_ARRAY],
    "lrm_outside_shares": [c_uint64, *2 * _ARRAY],
    "lrm_site_with_flow": [c_uint64, *5 * _ARRAY, c_int, POINTER(c_uint64)],
    "lrm_energy_evaluator_open": [c_uint64, POINTER(c_uint64)],
    "lrm_energy": [c_uint64, *_ARRAY, POINTER(c_double), *2 * _ARRAY],
    "lrm_boundary": [c_uint64, *3 * _ARRAY],
    "lrm_spacing": [c_uint64, *3 * _ARRAY],
    "lrm_pairs": [c_uint64, POINTER(c_size_t)],
}
_BAD_HANDLE, _INTERNAL = 2, 3


def _with_lengths(arguments: tuple[Any, ...]) -> list[Any]:
    """Replaces each array by its address and its length."""
    expanded: list[Any] = []
    for argument in arguments:
        if isinstance(argument, np.ndarray):
            expanded += argument.ctypes.data, argument.size
        else:
            expanded.append(argument)
    return expanded


def call_through_ctypes(address: int, handle: int, /, *arrays: Floats) -> int:
    """Does what `_fast.call` does, if that extension could not be compiled."""
    function = ctypes.CFUNCTYPE(c_int, c_uint64, *len(arrays) * _ARRAY)(address)
    return int(function(handle, *_with_lengths(arrays)))


call_address: Callable[..., int]
try:
    from ._fast import call as call_address
except ImportError:
    call_address = call_through_ctypes

_forked = False


def _raise_forked(*arguments: Any) -> int:
    raise RuntimeError("lrm does not survive a fork: use threads, or multiprocessing.get_context('spawn')")


def _after_fork() -> None:
    """The child has none of the Go runtime's threads, so a call would hang sooner or later."""
    global _forked, call_address
    _forked = True
    call_address = _raise_forked


@functools.cache
def _load() -> ctypes.CDLL:
    """Loads the library at its first use, so that a process may import lrm and then fork."""
    library = ctypes.CDLL(str(Path(__file__).with_name("liblrm.bin")))
    for name, arguments in _ARGUMENTS.items():
        getattr(library, name).argtypes = arguments
    library.lrm_last_error.restype = c_char_p
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=_after_fork)
    return library


def address(name: str) -> int:
    return ctypes.cast(getattr(_load(), name), c_void_p).value or 0


def failure(status: int) -> Exception:
    message = _load().lrm_last_error().decode(errors="replace")
    if status == _BAD_HANDLE:
        return ClosedError("the model, site or evaluator is closed")
    return RuntimeError(message) if status == _INTERNAL else LrmError(message)


def call(name: str, *arguments: Any) -> None:
    if _forked:
        _raise_forked()
    if status := getattr(_load(), name)(*_with_lengths(arguments)):
        raise failure(status)


def call_for_json(name: str, *arguments: Any) -> dict[str, Any]:
    text = c_void_p()
    call(name, *arguments, ctypes.byref(text))
    try:
        result: dict[str, Any] = json.loads(ctypes.string_at(text))
        return result
    finally:
        _load().lrm_free(text)


def encode(text: str) -> bytes:
    if "\0" in text:
        raise LrmError(f"{text!r} holds a NUL character")
    return text.encode(errors="surrogateescape")


def floats(values: ArrayLike, what: str) -> Floats:
    """Returns the values as contiguous doubles: the same array, if they are that already."""
    try:
        array = values if type(values) is np.ndarray else _unmasked(values)
        if array.dtype.kind not in "cmM":  # complex numbers, durations and dates would convert without an error
            return np.asarray(array, np.float64, "C")
    except (TypeError, ValueError) as error:
        raise LrmError(f"{what} must be numbers: {error}") from None
    raise LrmError(f"{what} must be real numbers, not {array.dtype}")


def _unmasked(values: ArrayLike) -> NDArray[Any]:
    if isinstance(values, np.ma.MaskedArray) and values.mask.any():
        raise ValueError("some are masked")
    return np.asarray(values)


class Handle:
    """An object inside the library. Closing it is optional: it is also closed when collected."""

    _handle = 0

    def _open(self, function: str, *arguments: Any) -> None:
        handle = c_uint64()
        call(function, *arguments, ctypes.byref(handle))
        self._handle = handle.value
        self._release = _load().lrm_close

    def close(self) -> None:
        """Releases the object's memory. Any later use raises ClosedError."""
        handle, self._handle = self._handle, 0
        if handle and not _forked:
            self._release(handle)

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __del__(self) -> None:
        self.close()
