"""Runs the library's calls over NumPy arrays that broadcast against each other."""

from __future__ import annotations

import ctypes
import warnings
from typing import Any, Callable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import Caveat, Error, Status, Strided, call, choice, library

Array = NDArray[Any]


def flat(values: Array, shape: tuple[int, ...]) -> Array:
    """A value for each point, with no copy where one stride will do."""
    if values.size == 1:
        values = values.reshape(())
    row = np.broadcast_to(values, shape).reshape(-1)
    return row if row.flags.aligned and row.strides[0] % row.itemsize == 0 else row.copy()


def strided(arrays: Sequence[Array]) -> Any:
    return (Strided * len(arrays))(
        *(Strided(array.ctypes.data, array.strides[0] // array.itemsize) for array in arrays))


def judge(statuses: Array, given: Mapping[str, ArrayLike], errors: str, warn: bool) -> None:
    """Raises for the first failure, or warns of the greatest caveat, unless errors is "nan"."""
    if choice("errors", errors, "raise nan") or not statuses.any():
        return
    failed = statuses < 0
    chosen = failed if failed.any() else statuses == statuses.max()
    first = np.unravel_index(np.argmax(chosen), statuses.shape)
    status = Status(int(statuses[first]))
    place = ", ".join(f"{name} = {np.broadcast_to(values, statuses.shape)[first]:g}"
                      for name, values in given.items())
    count = f" ({np.count_nonzero(chosen)} of {statuses.size} points)" if statuses.size > 1 else ""
    message = f"{place}: {status.message}{count}"
    if status < 0:
        raise Error(message, status)
    if warn:
        warnings.warn(message, Caveat, stacklevel=4)


def run_query(handle: Any, given: Mapping[int, ArrayLike], guesses: Sequence[ArrayLike],
              wanted: Sequence[int]) -> tuple[Array, Array]:
    """Returns the results, stacked, and the statuses."""
    inputs = [np.asarray(values, dtype=np.float64) for values in (*given.values(), *guesses)]
    shape = np.broadcast_shapes(*(values.shape for values in inputs))
    inputs = [flat(values, shape) for values in inputs]
    statuses = np.empty(shape, dtype=np.intc)
    results = np.empty((len(wanted), statuses.size))
    query = ctypes.c_void_p()
    call("query_create", handle, (ctypes.c_int * len(given))(*given), len(given),
         (ctypes.c_int * len(wanted))(*wanted), len(wanted), ctypes.byref(query))
    try:
        library.inveos_query_batch(
            query, statuses.size, strided(inputs[:len(given)]),
            strided(inputs[len(given):]) if guesses else None, strided(list(results)),
            statuses.ctypes.data)
    finally:
        library.inveos_query_free(query)
    return results.reshape((len(wanted), *shape)), statuses


def run_points(function: Callable[..., int], record: np.dtype[Any],
               arguments: Sequence[ArrayLike]) -> tuple[Any, Array]:
    """Calls a function that fills one record, at each point. Returns those and the statuses."""
    points = np.broadcast(*(np.asarray(values, dtype=np.float64) for values in arguments))
    records = np.zeros(points.shape, dtype=record)
    start = records.ctypes.data
    statuses = [function(*point, start + k * record.itemsize) for k, point in enumerate(points)]
    return records.view(np.recarray)[()], np.array(statuses, dtype=np.intc).reshape(points.shape)


def record_of(names: str, doubles: int, kind: Any = np.float64) -> np.dtype[Any]:
    """A struct of this many doubles, which starts with these members."""
    members = names.split()
    return np.dtype({"names": members, "formats": [kind] * len(members), "itemsize": 8 * doubles})
