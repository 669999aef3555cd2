"""An open store: evaluation, inversion and what it holds."""

from __future__ import annotations

import ctypes
import json
import weakref
from types import SimpleNamespace
from typing import Any, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._batch import Array, judge, record_of, run_points, run_query
from ._library import (Error, Info, OpenOptions, PathLike, RecoveryOptions, Status, TovOptions,
                       c_path, call, call_for_report, choice, library, text)
from ._recovery import recover

_COORDINATES = ("T", "nb", "rho", "Yq", "X", "Z", "Abar", "Zbar")
_STELLAR = record_of(
    "rho drho_dp drho_dT drho_dX e de_dp de_dT de_dX delta ddelta_dp ddelta_dT ddelta_dX cp dcp_dp "
    "dcp_dT dcp_dX grad_ad dgrad_ad_dp dgrad_ad_dT dgrad_ad_dX alpha beta gamma1", 32)
_MESA = record_of("value d_dlnd d_dlnT d_dX d_dZ", 80, record_of(
    "lnPgas lnE lnS grad_ad chiRho chiT Cp Cv dE_dRho dS_dT dS_dRho gamma1 gamma3 "
    "mu lnfree_e eta", 16))
_STAR = record_of("mass radius deformability love_number nb p energy_density unstable", 12)


class Store:
    """Comes from inveos.open or inveos.tabulate, and may be used from several threads.

    Arguments broadcast. A point that fails raises inveos.Error; with errors="nan" it gives NaN.
    `density` names what the plain calls take, "nb" or "rho", and `composition` is "Yq" or "X".
    """

    def __init__(self, handle: ctypes.c_void_p) -> None:
        self._pointer = handle
        self._close = weakref.finalize(self, library.inveos_close, handle)
        self._info = Info()
        library.inveos_get_info(handle, ctypes.byref(self._info))
        self.density = "nb" if self._info.units == 1 else "rho"
        self.composition = "X" if self._info.stellar else "Yq"
        counts = {"T": self._info.temperature_nodes, self.density: self._info.density_nodes,
                  self.composition: self._info.composition_nodes, "Z": self._info.metal_nodes}
        self.axes: dict[str, int] = {name: count for name, count in counts.items() if count > 1}
        if self._info.ionised:  # these two are in closed form, and have no nodes
            self.axes.update(Abar=0, Zbar=0)

    @property
    def _handle(self) -> ctypes.c_void_p:
        if not self._close.alive:
            raise Error("the store is closed")
        return self._pointer

    def close(self) -> None:
        self._close()

    def __enter__(self) -> Store:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> Any:
        raise TypeError("a store cannot be copied or pickled; open it again")

    def _find(self, name: str) -> int:
        quantity: int = library.inveos_find_quantity(self._handle, name.encode())
        if quantity < 0:
            raise Error(f"there is no quantity {name!r}; 'inveos eval --help' lists them")
        return quantity

    def eval(self, wanted: str | Sequence[str], *, guess: ArrayLike | None = None,
             errors: str = "raise", **given: ArrayLike) -> Any:
        """Any quantities from any given ones, as in eos.eval("T,p", e=e, nb=nb, Yq=0.3).

        One name gives an array, and several a tuple of them. The name "status" gives the statuses.
        With several unknowns, `guess` has an entry for each, in the order T, density, Yq.
        """
        names = [name.strip() for name in wanted.split(",")] if isinstance(wanted, str) else wanted
        unknowns = sum(name not in _COORDINATES for name in given)
        guesses: Any = [] if guess is None else [guess] if unknowns == 1 else guess
        if guess is not None and not (hasattr(guesses, "__len__") and len(guesses) == unknowns):
            raise Error(f"guess needs an entry for each of the {unknowns} unknowns")
        results, statuses = run_query(
            self._handle, {self._find(name): values for name, values in given.items()},
            list(guesses), [self._find(name) for name in names if name != "status"])
        judge(statuses, given, errors, "status" not in names)
        rows = iter(results)
        found = tuple(statuses[()] if name == "status" else next(rows) for name in names)
        return found[0] if isinstance(wanted, str) and len(found) == 1 else found

    def _on_axes(self, **coordinates: Any) -> dict[str, Any]:
        """Leaves out the axes that the store lacks, as the plain calls do."""
        names = {"density": self.density, "Yq": self.composition}
        return {names.get(name, name): values for name, values in coordinates.items()
                if values is not None and names.get(name, name) in self.axes}

    def state_at(self, T: ArrayLike, density: ArrayLike, Yq: ArrayLike | None = None, *,
                 errors: str = "raise") -> SimpleNamespace:
        """T, density, Yq, p, e, s, h, cv, cs2 and gamma1. What the store cannot give is NaN."""
        given = self._on_axes(T=T, density=density, Yq=Yq)
        members = ["T", "density", "Yq", "p", "e", "s", "h", "cv", "cs2", "gamma1"]
        names = dict(zip(members, ["T", self.density, self.composition, *members[3:]]))
        known = {member: name for member, name in names.items() if self._gives(name)}
        found = dict(zip(known, self.eval(list(known.values()), errors=errors, **given)))
        absent = found["p"] * np.nan
        return SimpleNamespace(**{member: found.get(member, absent) for member in names})

    def _gives(self, name: str) -> bool:
        try:
            run_query(self._handle, {self._find(axis): [] for axis in self.axes}, [],
                      [self._find(name)])
        except Error:
            return False
        return True

    def temperature_from_energy(self, e: ArrayLike, density: ArrayLike, Yq: ArrayLike | None = None,
                                guess: ArrayLike | None = None, *, errors: str = "raise") -> Any:
        given = self._on_axes(density=density, Yq=Yq)
        return self.eval("T", guess=guess, errors=errors, e=e, **given)

    def temperature_from_entropy(self, s: ArrayLike, density: ArrayLike,
                                 Yq: ArrayLike | None = None, guess: ArrayLike | None = None, *,
                                 errors: str = "raise") -> Any:
        given = self._on_axes(density=density, Yq=Yq)
        return self.eval("T", guess=guess, errors=errors, s=s, **given)

    def density_from_pressure(self, p: ArrayLike, T: ArrayLike | None = None,
                              Yq: ArrayLike | None = None, guess: ArrayLike | None = None, *,
                              errors: str = "raise") -> Any:
        return self.eval(self.density, guess=guess, errors=errors, p=p, **self._on_axes(T=T, Yq=Yq))

    def stellar_state_at(self, p: ArrayLike, T: ArrayLike, X: ArrayLike, Z: ArrayLike,
                         guess: ArrayLike = 0, derivatives: bool = True, *,
                         errors: str = "raise") -> Any:
        """A record array with the members of inveos_stellar_state. eval is faster."""
        def fill(*arguments: Any) -> Any:
            *point, state = arguments
            return library.inveos_stellar_state_at(self._handle, *point, derivatives, state)
        states, statuses = run_points(fill, _STELLAR, (p, T, X, Z, guess))
        judge(statuses, {"p": p, "T": T, "X": X, "Z": Z}, errors, True)
        return states

    def mesa_state_at(self, rho: ArrayLike, T: ArrayLike, X: ArrayLike, Z: ArrayLike,
                      energy_offset: float = 0, *, errors: str = "raise") -> Any:
        """A record array of value, d_dlnd, d_dlnT, d_dX and d_dZ, each with MESA's names."""
        def fill(*arguments: Any) -> Any:
            d_dZ = arguments[-1] + _MESA.itemsize - _MESA["d_dZ"].itemsize  # the last member
            return library.inveos_mesa_state_with_dZ(self._handle, *arguments, d_dZ)
        states, statuses = run_points(fill, _MESA, (rho, T, X, Z, energy_offset))
        judge(statuses, {"rho": rho, "T": T, "X": X, "Z": Z}, errors, True)
        return states

    def recover(self, D: ArrayLike, S: ArrayLike, tau: ArrayLike, DYq: ArrayLike = 0,
                B: ArrayLike | None = None, metric: ArrayLike | None = None,
                guess: ArrayLike | None = None, *, atmosphere_density: float = 0,
                strict_density: float = 0, greatest_W: float = 0, densitised: bool = False,
                errors: str = "raise") -> SimpleNamespace:
        """rho, v, W, T, e, p, Yq, status and corrections from the conserved variables.

        The last axis of S, B and v has three components. The metric is 3 x 3, or its upper
        triangle. The store must be open in geometric units.
        """
        options = RecoveryOptions(
            atmosphere_density=atmosphere_density, strict_density=strict_density,
            greatest_W=greatest_W, densitised=densitised)
        found = recover(self._handle, options, D, S, tau, DYq, B, metric, guess)
        judge(np.asarray(found.status), {"D": D, "tau": tau}, errors, False)
        return found

    def axis_range(self, axis: str) -> tuple[float, float]:
        low, high = ctypes.c_double(), ctypes.c_double()
        if library.inveos_axis_range(self._handle, self._find(axis), ctypes.byref(low),
                                     ctypes.byref(high)) < Status.OK:
            raise Error(f"{axis} is not an axis of this store")
        return low.value, high.value

    def energy_range(self, density: ArrayLike, Yq: ArrayLike = 0, *,
                     errors: str = "raise") -> tuple[Array, Array]:
        """The least and greatest e that the table reaches."""
        ends, statuses = run_points(
            lambda n, Y, low: library.inveos_energy_range(self._handle, n, Y, low, low + 8),
            record_of("low high", 2), (density, Yq))
        judge(statuses, {self.density: density, self.composition: Yq}, errors, True)
        return ends["low"], ends["high"]

    def least_enthalpy(self) -> float:
        return float(library.inveos_least_enthalpy(self._handle))

    def quantity_unit(self, name: str) -> str:
        return text(library.inveos_quantity_unit(self._handle, self._find(name)))

    def describe(self) -> dict[str, Any]:
        """What `inveos info --json` prints."""
        return dict(json.loads(call_for_report("describe", self._handle, 1)))

    def save(self, path: PathLike) -> None:
        call("save", self._handle, c_path(path))

    def tov(self, count: int = 100, *, T: float | None = None, Yq: float | None = None,
            from_: float = 0, to: float = 0) -> Any:
        """A record array of static neutron stars, to the end of the last stable branch or `to`."""
        stars = np.zeros(count, dtype=_STAR)
        options = TovOptions(from_=from_, to=to, **{
            name: ctypes.pointer(ctypes.c_double(value))
            for name, value in (("T", T), ("Yq", Yq)) if value is not None})
        call("tov", self._handle, ctypes.byref(options), count, stars.ctypes.data)
        return stars.view(np.recarray)


def open(path: PathLike, *, units: str = "native", outside: str = "error", baryon_mass: float = 0,
         columns: str | Sequence[str] = (), max_iterations: int = 0, threads: int = 0) -> Store:
    """Opens a store file. `columns` names those of its own to load, or is "all"."""
    options = OpenOptions(
        units=choice("units", units, "native nuclear cgs geometric cgs-mev"),
        outside=choice("outside", outside, "error clamp extend"), baryon_mass=baryon_mass,
        columns=(columns if isinstance(columns, str) else ",".join(columns)).encode() or None,
        max_iterations=max_iterations, threads=threads)
    handle = ctypes.c_void_p()
    call("open", c_path(path), ctypes.byref(options), ctypes.byref(handle))
    return Store(handle)


def brunt_vaisala(state: Any, gravity: ArrayLike, dlnp_dr: ArrayLike, gradient: ArrayLike,
                  dX_dlnp: ArrayLike) -> Any:
    """The square of the Brunt-Vaisala frequency, from what Store.stellar_state_at gave."""
    def one(record: Any, *model: float) -> Any:
        whole = np.array(record, dtype=_STELLAR)
        return library.inveos_brunt_vaisala(whole.ctypes.data, *model)
    return np.vectorize(one, otypes=[float])(state, gravity, dlnp_dr, gradient, dX_dlnp)[()]
