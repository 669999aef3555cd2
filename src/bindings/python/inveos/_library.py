"""The shared library, its structs and its errors, as inveos.h declares them."""

from __future__ import annotations

import ctypes
import enum
import os
from ctypes import c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Any, Union

PathLike = Union[str, "os.PathLike[str]"]

library = ctypes.CDLL(
    os.environ.get("INVEOS_LIBRARY") or str(Path(__file__).parent / "libinveos.so"))

Note = ctypes.CFUNCTYPE(None, c_void_p, c_char_p)
Progress = ctypes.CFUNCTYPE(None, c_void_p, c_char_p, c_double)
Evaluate = ctypes.CFUNCTYPE(c_int, c_void_p, c_double, c_double, c_double, ctypes.POINTER(c_double))


def _all(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class Sized(ctypes.Structure):
    _fields_: list[tuple[str, Any]] = [("size", c_size_t)]

    def __init__(self, **values: Any) -> None:
        super().__init__(size=ctypes.sizeof(self), **values)


class BuildOptions(Sized):
    _fields_ = [
        *_all(c_int, "scheme repair degree allow_gaps thermo_only threads"),
        ("progress", Progress), ("note", Note), ("context", c_void_p), ("radiation", c_int),
        ("shear", c_double), ("format", c_char_p), ("baryon_mass", c_double),
        *_all(c_int, "material sub_table add_leptons"), ("header", c_char_p),
        ("ion_mass", c_double), *_all(c_int, "ionised no_coulomb"),
    ]


class JoinOptions(Sized):
    _fields_ = [
        *_all(c_double, "T_from T_to density_from density_to"),
        ("fitting", ctypes.POINTER(BuildOptions)),
    ]


class OpenOptions(Sized):
    _fields_ = [
        *_all(c_int, "units outside"), ("baryon_mass", c_double), ("columns", c_char_p),
        *_all(c_int, "max_iterations threads"),
    ]


class CheckOptions(Sized):
    _fields_ = [*_all(c_int, "json strict"), ("reading", ctypes.POINTER(BuildOptions))]


class TovOptions(Sized):
    _fields_ = [
        *_all(ctypes.POINTER(c_double), "T Yq"), *_all(c_double, "from_ to"), ("note", Note),
        ("context", c_void_p),
    ]


class RecoveryOptions(Sized):
    _fields_ = [
        *_all(c_double, "atmosphere_density strict_density greatest_W"), ("densitised", c_int),
    ]


class Info(Sized):
    _fields_ = [
        *_all(c_int, "scheme units"), ("baryon_mass", c_double),
        *_all(c_int, "temperature_nodes density_nodes composition_nodes certified column_count "
                     "format_version metal_nodes stellar"),
        *_all(c_double, "shear table_energy_per_charge table_energy_shift table_mu_zero"),
        ("ionised", c_int),
    ]


class Range(ctypes.Structure):
    _fields_ = [*_all(c_double, "low high"), *_all(c_int, "count linear")]


class Function(Sized):
    _fields_ = [
        ("evaluate", Evaluate), ("context", c_void_p), *_all(Range, "T density Yq"),
        *_all(c_double, "tolerance baryon_mass"), ("units", c_int),
    ]


class Strided(ctypes.Structure):
    _fields_ = [("values", c_void_p), ("stride", ctypes.c_ssize_t)]


class _Failure(ctypes.Structure):
    _fields_ = [("status", c_int), ("message", ctypes.c_char * 2044)]


# The result, and then the arguments: i int, d double, z size_t, s string, p any other pointer.
_SIGNATURES = {
    "version": "s", "status_name": "si", "status_message": "si", "free": "-p", "close": "-p",
    "build": "ipzspp", "open": "isppp", "save": "ipsp", "tabulate": "ipppp", "check": "ipzpppp",
    "describe": "ipipp", "get_info": "ipp", "find_quantity": "ips", "quantity_unit": "spi",
    "axis_range": "ipipp", "energy_range": "ipddpp", "least_enthalpy": "dp", "tov": "ippzpp",
    "stellar_state_at": "ipdddddip", "mesa_state_at": "ipdddddp", "brunt_vaisala": "dpdddd",
    "mesa_state_with_dZ": "ipdddddpp", "join": "issspp",
    "query_create": "ippzpzpp", "query_free": "-p", "query_batch": "ipzpppp",
    "recover_batch": "ippzppppppp", "conserved_from": "-pppp",
    "nse_open": "isspp", "nse_close": "-p", "nse_count": "zp", "nse_nuclei": "ipdddpp",
}
_TYPES: dict[str, Any] = {
    "-": None, "i": c_int, "d": c_double, "z": c_size_t, "s": c_char_p, "p": c_void_p,
}
for _name, _signature in _SIGNATURES.items():
    _function = getattr(library, "inveos_" + _name)
    _function.restype, *_function.argtypes = (_TYPES[letter] for letter in _signature)


class Status(enum.IntEnum):
    """Zero is success, positive a result with a caveat, and negative a failure."""

    OK = 0
    SUPERLUMINAL = 1
    PLATEAU = 2
    MULTIPLE_ROOTS = 3
    UNSTABLE = 4
    EXTENDED = 5
    CLAMPED = 6
    BAD_INPUT = -1
    OUTSIDE = -2
    UNREACHABLE = -3
    NOT_COVERED = -4
    NOT_CONVERGED = -5
    UNDEFINED = -6
    BAD_ARGUMENT = -7
    IO_ERROR = -8
    BAD_FILE = -9
    NEWER_FORMAT = -10
    TOO_LARGE = -11
    NO_MEMORY = -12
    FIT_FAILED = -13

    @property
    def message(self) -> str:
        return text(library.inveos_status_message(self))


class Error(Exception):
    """A failure, with the library's message and its `status`."""

    def __init__(self, message: str, status: int = Status.BAD_ARGUMENT) -> None:
        super().__init__(message)
        self.status = Status(status)


class Caveat(UserWarning):
    """Some results have a positive status, which the caller did not ask for."""


def text(value: bytes) -> str:
    return value.decode(errors="replace")


def version() -> str:
    return text(library.inveos_version())


def c_path(path: PathLike) -> bytes:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise Error(f"{path!r}: a path cannot hold a zero byte")
    return encoded


def call(name: str, *arguments: Any) -> None:
    """Calls a function whose last argument is an error, and raises that."""
    failure = _Failure()
    if getattr(library, "inveos_" + name)(*arguments, ctypes.byref(failure)) < 0:
        raise Error(text(failure.message), failure.status)


def call_for_report(name: str, *arguments: Any) -> str:
    report = c_char_p()
    call(name, *arguments, ctypes.byref(report))
    try:
        return text(report.value or b"")
    finally:
        library.inveos_free(report)


def choice(option: str, word: str, words: str) -> int:
    if word not in words.split():
        raise Error(f"{option} is {word!r}; it must be one of {', '.join(words.split())}")
    return words.split().index(word)
