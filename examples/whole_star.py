"""Draws where a whole-star store takes its values from.

    python3 whole_star.py star.h5 sources.png
"""

import re
import sys

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

import inveos

SOURCES = {"not covered": "white", "table": "#e69f00", "blend": "#009e73",
           "ionised matter": "#56b4e9"}

rho, T = np.meshgrid(np.geomspace(1e-14, 1e11, 600), np.geomspace(1e3, 2e10, 500))
with inveos.open(sys.argv[1]) as star:
    covered = star.eval("status", errors="nan", T=T, rho=rho, X=0.7, Z=0.02) >= 0
    T_from, T_to, rho_from, rho_to = map(float, re.findall(
        r"T = (\S+) to (\S+) K and rho = (\S+) to (\S+)", star.describe()["chosen_because"])[0])
source = np.select([~covered, (T > T_to) | (rho > rho_to), (T > T_from) | (rho > rho_from)],
                   [0, 3, 2], 1)

figure, ax = plt.subplots(figsize=(6, 4), layout="constrained")
ax.pcolormesh(rho, T, source, cmap=ListedColormap(list(SOURCES.values())), vmin=0, vmax=3)
ax.plot([2e-7, 150], [5800, 1.57e7], "ko")
ax.annotate("the Sun's surface", (2e-7, 5800), xytext=(-90, -3), textcoords="offset points")
ax.annotate("its centre", (150, 1.57e7), xytext=(-56, -3), textcoords="offset points")
ax.set(xscale="log", yscale="log", xlabel="rho [g/cm³]", ylabel="T [K]")
ax.legend(handles=[Patch(facecolor=colour, edgecolor="0.5", label=name)
                   for name, colour in SOURCES.items()], loc="lower right")
figure.savefig(sys.argv[2], dpi=110)
