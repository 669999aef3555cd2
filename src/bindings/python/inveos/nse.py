"""The nuclei of the built-in supernova model."""

from __future__ import annotations

import ctypes
import weakref
from typing import Any

import numpy as np

from ._library import PathLike, c_path, call, library

_NUCLEUS = np.dtype([("A", np.intc), ("Z", np.intc), ("density", float), ("mass_fraction", float)])


class Nse:
    """`interaction` is TM1, TMA, FSUGold or NL3; without a mass table, nuclei are liquid drops."""

    def __init__(self, interaction: str = "TM1", masses_path: PathLike | None = None) -> None:
        self._handle = ctypes.c_void_p()
        call("nse_open", interaction.encode(), None if masses_path is None else c_path(masses_path),
             ctypes.byref(self._handle))
        weakref.finalize(self, library.inveos_nse_close, self._handle)

    def nuclei(self, T: float, nb: float, Yq: float) -> Any:
        """A record array of A, Z, density and mass_fraction. Neutrons and protons come first."""
        found = np.zeros(library.inveos_nse_count(self._handle), dtype=_NUCLEUS)
        call("nse_nuclei", self._handle, T, nb, Yq, found.ctypes.data)
        return found.view(np.recarray)
