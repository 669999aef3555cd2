"""Smooth, consistent and stable equations of state from tables.

    eos = inveos.open("eos.h5")
    p, cs2 = eos.eval("p,cs2", e=e, nb=nb, Yq=0.3)

Names, units and statuses are those of the C library and the command. Pictures are in inveos.plot.
"""

from ._library import Caveat, Error, Status, version
from ._recovery import Corrected, conserved_from
from .nse import Nse
from .store import Store, brunt_vaisala, open
from .tables import Report, build, check, join, tabulate

__version__ = version()
__all__ = [
    "Caveat", "Corrected", "Error", "Nse", "Report", "Status", "Store", "brunt_vaisala", "build",
    "check", "conserved_from", "join", "open", "tabulate",
]
