"""Building stores from tables and functions, and checking them."""

from __future__ import annotations

import ctypes
import json
import os
from dataclasses import dataclass
from typing import Any, Callable, Sequence, Union

from ._library import (BuildOptions, CheckOptions, Error, Evaluate, Function, JoinOptions, Note,
                       PathLike, Range, c_path, call, call_for_report, choice, text)
from .store import Store

Paths = Union[PathLike, Sequence[PathLike]]
Axis = Union[float, Sequence[Any]]

_CHOICES = {"scheme": "auto potential direct", "repair": "noise all none",
            "radiation": "auto add omit"}
_NUMBERS = ("degree", "allow_gaps", "thermo_only", "threads", "shear", "baryon_mass", "material",
            "sub_table", "add_leptons", "ion_mass", "ionised", "no_coulomb")
_TEXTS = ("format", "header")


def _build_options(given: dict[str, Any]) -> BuildOptions:
    options = BuildOptions()
    for name, value in given.items():
        if name not in (*_CHOICES, *_NUMBERS, *_TEXTS):
            raise TypeError(f"there is no option {name!r}")
        if value is not None:
            setattr(options, name, choice(name, value, _CHOICES[name]) if name in _CHOICES
                    else value.encode() if name in _TEXTS else value)
    return options


def _c_paths(paths: Paths) -> tuple[Any, int]:
    listed = [paths] if isinstance(paths, (str, os.PathLike)) else paths
    return (ctypes.c_char_p * len(listed))(*map(c_path, listed)), len(listed)


def build(tables: Paths, store: PathLike, **options: Any) -> list[str]:
    """Writes a store, and returns the notes. The options are those of `inveos build`, such as
    scheme="direct" or add_leptons=True. With ionised=True, `tables` may be an empty list."""
    notes: list[str] = []
    own = _build_options(options)
    own.note = Note(lambda _, line: notes.append(text(line)))
    call("build", *_c_paths(tables), c_path(store), ctypes.byref(own))
    return notes


def join(first: PathLike, second: PathLike, store: PathLike, *, T: tuple[float, float] = (0, 0),
         density: tuple[float, float] = (0, 0), **fitting: Any) -> list[str]:
    """Writes one store from two, and returns the notes. T and density are the window's ends."""
    notes: list[str] = []
    own = _build_options(fitting)
    own.note = Note(lambda _, line: notes.append(text(line)))
    options = JoinOptions(T_from=T[0], T_to=T[1], density_from=density[0], density_to=density[1],
                          fitting=ctypes.pointer(own))
    call("join", c_path(first), c_path(second), c_path(store), ctypes.byref(options))
    return notes


@dataclass(frozen=True)
class Report:
    """`details` is what `inveos check --json` prints."""

    failures: int
    details: dict[str, Any]


def check(paths: Paths, *, strict: bool = False, **reading: Any) -> Report:
    """Audits a table or a store. `reading` has the options of build that say how to read."""
    options = CheckOptions(json=1, strict=strict, reading=ctypes.pointer(_build_options(reading)))
    failures = ctypes.c_int()
    report = call_for_report("check", *_c_paths(paths), ctypes.byref(options),
                             ctypes.byref(failures))
    return Report(failures.value, json.loads(report))


def _range(axis: Axis) -> Range:
    if not isinstance(axis, Sequence):
        return Range(axis, axis)
    if not 2 <= len(axis) <= 4:
        raise Error("a range is (low, high), and then perhaps a count and whether it is linear")
    return Range(*axis)


def tabulate(function: Callable[[float, float, float], Any], T: Axis, density: Axis, Yq: Axis = 0,
             *, units: str, tolerance: float = 0, baryon_mass: float = 0, **options: Any) -> Store:
    """A store from function(T, density, Yq), which returns the specific free energy f, or a tuple
    of f, p, e and perhaps s. An axis is one value, or (low, high[, count[, linear]])."""
    raised: list[BaseException] = []

    def evaluate(_: Any, T: float, density: float, Yq: float, values: Any) -> int:
        try:
            found = () if raised else function(T, density, Yq)
            for k, value in enumerate(found[:4] if isinstance(found, tuple) else (found,)):
                values[k] = value
        except BaseException as exception:  # it cannot pass through the library
            raised.append(exception)
        return len(raised)

    described = Function(
        evaluate=Evaluate(evaluate), T=_range(T), density=_range(density), Yq=_range(Yq),
        tolerance=tolerance, baryon_mass=baryon_mass,
        units=1 + choice("units", units, "nuclear cgs"))
    handle = ctypes.c_void_p()
    try:
        call("tabulate", ctypes.byref(described), ctypes.byref(_build_options(options)),
             ctypes.byref(handle))
        return Store(handle)
    finally:
        if raised:
            raise raised[0] from None
