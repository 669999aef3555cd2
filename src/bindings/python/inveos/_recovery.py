"""Relativistic primitive recovery over NumPy arrays. A vector's components are its last axis."""

from __future__ import annotations

import ctypes
import enum
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._batch import Array, flat, strided
from ._library import Error, RecoveryOptions, Status, library


class Corrected(enum.IntFlag):
    """What was changed to make a state physical."""

    ATMOSPHERE = 1
    ENERGY_LOW = 2
    ENERGY_HIGH = 4
    SPEED = 8
    YQ = 16


def _components(name: str, values: ArrayLike | None, count: int) -> list[Array]:
    if values is None:
        return []
    array = np.asarray(values, dtype=np.float64)
    if count == 6 and array.shape[-2:] == (3, 3):
        return [array[..., i, j] for i in range(3) for j in range(i, 3)]
    if count > 1 and array.shape[-1:] != (count,):
        raise Error(f"the last axis of {name} must have {count} components")
    return [array[..., k] for k in range(count)] if count > 1 else [array]


def recover(handle: Any, options: RecoveryOptions, D: ArrayLike, S: ArrayLike, tau: ArrayLike,
            DYq: ArrayLike, B: ArrayLike | None, metric: ArrayLike | None,
            guess: ArrayLike | None) -> SimpleNamespace:
    groups = [[*_components("D", D, 1), *_components("S", S, 3), *_components("tau", tau, 1),
               *_components("DYq", DYq, 1)],
              _components("B", B, 3), _components("metric", metric, 6),
              _components("guess", guess, 1)]
    shape = np.broadcast_shapes(*(values.shape for group in groups for values in group))
    groups = [[flat(values, shape) for values in group] for group in groups]
    statuses, corrections = np.empty(shape, dtype=np.intc), np.empty(shape, dtype=np.intc)
    results = np.empty((9, statuses.size))
    if library.inveos_recover_batch(
            handle, ctypes.byref(options), statuses.size,
            *(strided(group) if group else None for group in groups), strided(list(results)),
            statuses.ctypes.data, corrections.ctypes.data) == Status.BAD_ARGUMENT:
        raise Error("recovery needs valid options, and a store with axes in T and density that is "
                    "open with units='geometric'")
    rho, vx, vy, vz, W, T, e, p, Yq = results.reshape((9, *shape))
    return SimpleNamespace(rho=rho, v=np.stack([vx, vy, vz], axis=-1), W=W, T=T, e=e, p=p, Yq=Yq,
                           status=statuses[()], corrections=corrections[()])


def conserved_from(rho: ArrayLike, v: ArrayLike, e: ArrayLike, p: ArrayLike, Yq: ArrayLike = 0,
                   B: ArrayLike = (0, 0, 0),
                   metric: ArrayLike = (1, 0, 0, 1, 0, 1)) -> SimpleNamespace:
    """D, S, tau and DYq of a state, as Store.recover takes them."""
    rows = np.stack(np.broadcast_arrays(
        rho, *_components("v", v, 3), 0, 0, e, p, Yq, 0, *_components("B", B, 3),
        *_components("metric", metric, 6)), axis=-1).astype(np.float64, order="C")
    found = np.empty((*rows.shape[:-1], 6))
    for row, result in zip(rows.reshape(-1, rows.shape[-1]), found.reshape(-1, 6)):
        library.inveos_conserved_from(row.ctypes.data, row[10:].ctypes.data, row[13:].ctypes.data,
                                      result.ctypes.data)
    return SimpleNamespace(D=found[..., 0][()], S=found[..., 1:4], tau=found[..., 4][()],
                           DYq=found[..., 5][()])
