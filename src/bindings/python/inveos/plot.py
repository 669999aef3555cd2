"""Pictures of a store, with matplotlib. Each function draws on `ax`, or new axes, and returns it.

A map covers the density-temperature plane. Its keywords fix the other axes, such as Yq=0.3 or
mu_l=0; one that is left out is at the middle of its range. Where the store has no value is grey.
"""

from __future__ import annotations

from typing import Any, Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import colors

from ._batch import Array
from ._library import Error
from .store import Store

_BLANK = "0.85"


def _axes(ax: Any) -> Any:
    return ax if ax is not None else plt.subplots(layout="constrained")[1]


def _label(store: Store, name: str) -> str:
    unit = store.quantity_unit(name)
    return name if unit in ("1", "") else f"{name} [{unit}]"


def _edges(low: float, high: float, nodes: int) -> Array:
    count = min(max(2 * nodes, 400), 1500)
    return np.geomspace(low, high, count) if low > 0 else np.linspace(low, high, count)


def _draw(store: Store, name: str, fixed: Mapping[str, Any], ax: Any,
          style: Any) -> tuple[Any, Any]:
    """`style` gives the keywords of pcolormesh for the values."""
    if "T" not in store.axes or store.density not in store.axes:
        raise Error("a map needs a store that varies in both T and density")
    others = [axis for axis in store.axes if axis not in ("T", store.density)]
    held = {axis: sum(store.axis_range(axis)) / 2 for axis in others
            if not (axis == "Yq" and "mu_l" in fixed)}
    held.update(fixed)
    T = _edges(*store.axis_range("T"), store.axes["T"])
    shear = store.describe().get("shear", 0)
    if shear:  # the range of density is that at 1e6 K
        low, high = np.array(store.axis_range(store.density)) * (
            T[[0, -1]] / (1e6 if store.density == "rho" else 8.617333262e-5)) ** shear
    else:
        low, high = store.axis_range(store.density)
    density = _edges(low, high, store.axes[store.density])
    centres = {"T": (T[1:, None] + T[:-1, None]) / 2,
               store.density: (density[1:] + density[:-1]) / 2}
    values = np.ma.masked_invalid(store.eval(name, errors="nan", **centres, **held))
    if not values.count():
        raise Error(f"the store has no value of {name} in this plane")
    ax = _axes(ax)
    mesh = ax.pcolormesh(density, T, values, rasterized=True, **style(values))
    ax.set(xscale="log", yscale="log" if T[0] > 0 else "linear", facecolor=_BLANK,
           xlabel=_label(store, store.density), ylabel=_label(store, "T"),
           title=", ".join(f"{axis} = {value:.4g}" for axis, value in held.items()))
    return ax, mesh


def _scale(values: Any) -> dict[str, Any]:
    """Logarithmic if the values span decades. A few extreme points do not set the colours."""
    low, high = np.percentile(values.compressed(), [0.5, 99.5])
    size = np.abs(values.compressed())
    typical = np.median(size[size > 0]) if size.any() else 1
    if low > 0 and high > 100 * low:
        return {"norm": colors.LogNorm(low, high)}
    if low < 0 and max(-low, high) > 100 * typical:
        return {"norm": colors.SymLogNorm(typical / 10, vmin=low, vmax=high)}
    return {"norm": colors.Normalize(low, high)}


def quantity(store: Store, name: str, *, ax: Any = None, norm: Any = None, cmap: Any = "viridis",
             **fixed: float) -> Any:
    """Any quantity or loaded column."""
    ax, mesh = _draw(store, name, fixed, ax, lambda values: {
        "cmap": cmap, **(_scale(values) if norm is None else {"norm": norm})})
    ax.figure.colorbar(mesh, ax=ax, label=_label(store, name), extend="both")
    return ax


def misfit(store: Store, *, ax: Any = None, **fixed: float) -> Any:
    """How far the store is from the table's nodes."""
    return quantity(store, "misfit", ax=ax, norm=colors.LogNorm(1e-10, 1e-1, clip=True),
                    cmap="magma_r", **fixed)


def _flags(store: Store, name: str, words: list[str], ax: Any, fixed: Mapping[str, float]) -> Any:
    ax, mesh = _draw(store, name, fixed, ax, lambda _: {
        "cmap": colors.ListedColormap(["white", "crimson"]), "vmin": -0.5, "vmax": 1.5})
    ax.figure.colorbar(mesh, ax=ax, ticks=[0, 1], shrink=0.3, aspect=4).set_ticklabels(words)
    return ax


def repairs(store: Store, *, ax: Any = None, **fixed: float) -> Any:
    """The cells in which a coefficient was moved to make the store stable."""
    return _flags(store, "repaired", ["as fitted", "repaired"], ax, fixed)


def instability(store: Store, *, ax: Any = None, **fixed: float) -> Any:
    """The cells that are not proved stable."""
    return _flags(store, "unproved", ["stable", "not proved"], ax, fixed)


def mass_radius(stores: Store | Mapping[str, Store], *, ax: Any = None, **options: Any) -> Any:
    """The neutron stars of one store, or of several by name. The options are those of Store.tov."""
    ax = _axes(ax)
    for label, store in ({"": stores} if isinstance(stores, Store) else stores).items():
        stars = store.tov(**options)
        line, = ax.plot(stars.radius, stars.mass, label=label)
        heaviest = stars[np.argmax(stars.mass)]
        ax.plot(heaviest.radius, heaviest.mass, "o", color=line.get_color())
    ax.set(xlabel="R [km]", ylabel="M [solar masses]", ylim=(0, None))
    ax.set_xlim(right=min(ax.get_xlim()[1], 20))
    if not isinstance(stores, Store):
        ax.legend()
    return ax
