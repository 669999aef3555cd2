"""The package against gases in closed form. It runs in an empty folder, under make test."""

import importlib.util
import math
import os
import subprocess
import unittest
import warnings

import numpy as np
from numpy.testing import assert_allclose

import inveos
from inveos._library import library


def gas(T, n, Y):
    return (1 + Y) * T * (math.log(n) - 1.5 * math.log(T))


def command(line):
    subprocess.run([os.environ["INVEOS_BUILD"] + "/inveos", *line.split()], check=True,
                   capture_output=True)


def setUpModule():
    eos = inveos.tabulate(gas, (0.5, 20, 30), (1e-6, 0.1, 50), (0.1, 0.5, 3), units="nuclear")
    eos.save("gas.h5")


class Recovery(unittest.TestCase):
    def test_a_boosted_gas_along_and_across_a_field(self):
        eos = inveos.open("gas.h5", units="geometric")
        rho, W, v, b = 1e-6, 1.25, 0.6, 1e-3
        e, p = eos.eval("e,p", T=5, rho=rho, Yq=0.3)
        inertia = (rho * (1 + e) + p) * W * W
        S = [[inertia * v, 0, 0], [(inertia + b * b) * v, 0, 0]]
        tau = inertia - p - rho * W + b * b / 2 * np.array([1, 1 + v * v])
        B = [[b, 0, 0], [0, b, 0]]
        found = eos.recover(rho * W, S, tau, 0.3 * rho * W, B, np.eye(3))
        assert_allclose(found.T, 5, rtol=1e-10)
        assert_allclose(found.v, [[v, 0, 0]] * 2, atol=1e-14)
        assert_allclose(inveos.conserved_from(rho, [v, 0, 0], e, p, 0.3, B).tau, tau)
        cold = eos.recover(rho, [0, 0, 0], 0, 0.3 * rho)
        self.assertEqual((cold.status, cold.corrections, cold.T),
                         (inveos.Status.CLAMPED, inveos.Corrected.ENERGY_LOW, 0.5))
        self.assertRaises(inveos.Error, eos.recover, 1, [0, 0, 0], 1, 0.3)
        self.assertRaises(inveos.Error, inveos.open("gas.h5").recover, rho, [0, 0, 0], 0)


class Evaluation(unittest.TestCase):
    def setUp(self):
        self.eos = inveos.open("gas.h5")

    def test_arrays_of_any_layout_broadcast(self):
        T = np.linspace(1, 10, 12).reshape(3, 4).T[::-1, :, None]
        nb = np.geomspace(1e-5, 1e-2, 10, dtype=np.float32)[::2]
        p, e = self.eos.eval("p, e", T=T, nb=nb, Yq=[[0.2], [0.3], [0.4]])
        self.assertEqual(p.shape, (4, 3, 5))
        assert_allclose(p, T * nb * np.array([[1.2], [1.3], [1.4]]), rtol=1e-5)
        assert_allclose(e, 1.5 * p / nb, rtol=1e-5)
        assert_allclose(self.eos.eval("p", T=np.arange(1, 9.0)[::-2], nb=0.01, Yq=0.3),
                        0.013 * np.array([8, 6, 4, 2]), rtol=1e-5)
        self.assertEqual(self.eos.eval("p", T=[], nb=0.01, Yq=0.3).shape, (0,))
        self.assertIsInstance(self.eos.eval("p", T=2, nb=0.01, Yq=0.3), float)

    def test_every_inversion_from_a_wrong_guess(self):
        T, nb = np.array([1.5, 7]), 1e-3
        s = 1.3 * (1.5 + 1.5 * np.log(T) - math.log(nb))
        assert_allclose(self.eos.temperature_from_energy(1.95 * T, nb, 0.3, 19), T, rtol=1e-5)
        assert_allclose(self.eos.temperature_from_entropy(s, nb, 0.3), T, rtol=1e-5)
        assert_allclose(self.eos.density_from_pressure(1.3 * nb * T, T, 0.3, -1), nb, rtol=1e-5)
        assert_allclose(self.eos.eval("T,nb", p=1.3 * nb * T, s=s, Yq=0.3, guess=(3, 0.05)),
                        [T, [nb, nb]], rtol=1e-5)
        assert_allclose(self.eos.state_at(T, nb, 0.3).gamma1, 5 / 3, rtol=1e-4)
        assert_allclose(self.eos.energy_range([nb, nb], 0.3), [[0.975] * 2, [39] * 2], rtol=1e-4)

    def test_stellar_calls_and_units(self):
        eos = inveos.open("gas.h5", units="cgs", baryon_mass=931.49410242)
        T, rho = np.array([2e10, 5e10]), 1e12
        state = eos.stellar_state_at(1.3 * 8.314462618e7 * rho * T, T, 0.3, 0)
        assert_allclose(state.rho, rho, rtol=1e-5)
        assert_allclose(state.grad_ad, 0.4, rtol=1e-4)
        assert_allclose(eos.mesa_state_at(rho, T, 0.3, 0).d_dlnT.lnE > 0, True)
        assert_allclose(eos.mesa_state_at(rho, T, 0.3, 0).value.gamma3, 5 / 3, rtol=1e-4)
        assert_allclose(inveos.brunt_vaisala(state, 2, -3, 0.3, 0), 0.6, rtol=1e-3)
        self.assertEqual(eos.quantity_unit("T"), "K")

    def test_failures_and_caveats_are_not_silent(self):
        with self.assertRaisesRegex(inveos.Error, "T = 99, .*outside the table .1 of 2") as caught:
            self.eos.eval("p", T=[2, 99], nb=0.01, Yq=0.3)
        self.assertEqual(caught.exception.status, inveos.Status.OUTSIDE)
        p, status = self.eos.eval("p,status", T=[2, 99], nb=0.01, Yq=0.3, errors="nan")
        self.assertEqual((np.isnan(p).tolist(), status.tolist()), ([False, True], [0, -2]))
        with self.assertWarnsRegex(inveos.Caveat, "edge"):
            inveos.open("gas.h5", outside="clamp").eval("p", T=99, nb=0.01, Yq=0.3)
        for message, action in {
            "absent.h5: cannot open": lambda: inveos.open("absent.h5"),
            "no quantity 'q'": lambda: self.eos.eval("q", T=2, nb=0.01, Yq=0.3),
            "wrong number": lambda: self.eos.eval("p", T=2),
            "2 unknowns": lambda: self.eos.eval("T", p=1, s=1, Yq=0.3, guess=1),
            "closed": lambda: (self.eos.close(), self.eos.least_enthalpy()),
        }.items():
            self.assertRaisesRegex(inveos.Error, message, action)

    def test_the_statuses_are_the_librarys(self):
        names = {k: library.inveos_status_name(k).decode() for k in range(-40, 40)}
        self.assertEqual({k: name for k, name in names.items() if name != names[-40]},
                         {status.value: status.name.lower() for status in inveos.Status})


class Tables(unittest.TestCase):
    def test_build_and_check(self):
        command("model gas -o table --T 1,10,8 --nb 1e-6,1e-2,12 --Yq 0.3 --no-leptons")
        self.assertEqual(inveos.check("table").details["table"]["nodes"], [8, 12, 1])
        notes = inveos.build("table", "built.h5", scheme="direct", degree=5, add_leptons=True)
        self.assertIn("certified", notes[-1])
        about = inveos.open("built.h5").describe()
        self.assertEqual((about["scheme"], about["degree"]["T"], about["leptons"]),
                         ("direct", 5, True))
        self.assertRaises(TypeError, inveos.build, "table", "built.h5", sheme="direct")
        self.assertRaisesRegex(inveos.Error, "no table in the opal", inveos.check, "table",
                               format="opal")

    def test_cold_matter_is_iron_group_nuclei(self):
        found = inveos.Nse("NL3").nuclei(0.2, 1e-9, 0.46)
        assert_allclose((found.Z * found.density).sum(), 0.46e-9, rtol=1e-8)
        self.assertTrue(50 <= found.A[found.mass_fraction.argmax()] <= 64)

    def test_an_exception_comes_out_of_a_function(self):
        self.assertRaises(ZeroDivisionError, inveos.tabulate, lambda *_: 1 / 0, (1, 2), (1, 2),
                          units="cgs")

    def test_a_polytrope_has_its_known_maximum_mass(self):
        """p = K rho^2 has 1.637 solar masses for K = 100, in units of G = c = Msun = 1."""
        K = 100 * 939.56542052 / (6.17583e17 / 1.67492750e15)
        eos = inveos.tabulate(lambda T, n, Y: K * n, 0, (1e-9, 3, 200), units="nuclear")
        assert_allclose(eos.tov().mass.max(), 1.637, rtol=1e-3)


@unittest.skipUnless(importlib.util.find_spec("matplotlib"), "matplotlib is not installed")
class Pictures(unittest.TestCase):
    def test_maps_show_the_store(self):
        os.environ["MPLBACKEND"] = "agg"
        from inveos import plot
        eos = inveos.open("gas.h5")
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert_allclose(plot.quantity(eos, "cv", Yq=0.2).collections[0].get_array(), 1.8, 1e-3)
            self.assertLess(plot.misfit(eos).collections[0].get_array().max(), 1e-4)
            self.assertEqual(plot.repairs(eos).collections[0].get_array().max(), 0)

        def waals(T, n, Y):
            return T * (math.log(n / (3 - n)) - 1.5 * math.log(T)) - 9 * n / 8
        fluid = inveos.tabulate(waals, (0.7, 1.4, 20), (0.05, 2.5, 80), units="nuclear")
        ax = plot.instability(fluid)
        unstable = ax.collections[0].get_array().reshape(399, 399).any(axis=1)
        self.assertTrue(unstable[0] and not unstable[-1])
        ax.figure.savefig("map.png")
