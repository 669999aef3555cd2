"""The time of Store.eval on 1e6 points over that of the C batch call that it makes, on one thread.

The C call writes to arrays that it has used before, while eval makes new ones."""

import ctypes
import sys
import time

import numpy as np

import inveos
from inveos._batch import _strided
from inveos._library import call, library

POINTS = 1_000_000


def best(action):
    times = []
    for _ in range(9):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def compare(eos, wanted, given):
    query = ctypes.c_void_p()
    numbers = [(ctypes.c_int * len(names))(*map(eos._find, names)) for names in (given, wanted)]
    call("query_create", eos._handle, numbers[0], len(given), numbers[1], len(wanted),
         ctypes.byref(query))
    results = np.zeros((len(wanted), POINTS))
    in_c = best(lambda: library.inveos_query_batch(
        query, POINTS, _strided(list(given.values())), None, _strided(list(results)), None))
    in_python = best(lambda: eos.eval(wanted, **given))
    library.inveos_query_free(query)
    print(f"{','.join(wanted)} from {','.join(given)}: {1e9 * in_python / POINTS:.1f} ns in "
          f"Python, {1e9 * in_c / POINTS:.1f} in C, ratio {in_python / in_c:.2f}")


def main():
    eos = inveos.open(sys.argv[1], threads=1)
    T, *others = eos.axes
    for share in (np.abs(np.linspace([-90, -20, -1], [90, 20, 1], POINTS).T % 2 - 1),
                  np.random.default_rng(1).random((3, POINTS))):
        x = {axis: np.exp(np.interp(u, [-0.01, 1.1], np.log(eos.axis_range(axis))))
             for axis, u in zip(eos.axes, share)}
        compare(eos, ["p", "e", "cs2_newton"], x)
        compare(eos, [T], {"e": eos.eval("e", **x), **{axis: x[axis] for axis in others}})


if __name__ == "__main__":
    main()
