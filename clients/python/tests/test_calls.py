import contextlib
import json
import math
import os
import tempfile
import unittest
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

import qbd
from qbd import butools

QUEUE = """CONST a = 1
CONST s = 2
TRANSITION (UP, P) RATE a
TRANSITION (DOWN, P) FOR L > 0 RATE s
MEASURE busy = L > 0
"""
SWITCH = np.array([[0.0, 1], [3, 0]])


@contextlib.contextmanager
def in_new_folder():
    before = os.getcwd()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        try:
            yield
        finally:
            os.chdir(before)


class SolveTest(unittest.TestCase):
    def test_tails_quantiles_and_sojourns(self):
        found = qbd.solve("M/M/1", arrival=1, service=2, tails=[3], quantiles=[0.9], sojourns=[2])
        assert_allclose(list(found.figures.values()), [0.5 ** 4, 3, math.exp(-2)], 1e-11)

    def test_text_level_functions_and_kronecker_blocks(self):
        self.assertAlmostEqual(qbd.solve(text=QUEUE, constants={"s": 4}).measures["busy"], 0.25, 14)
        self.assertAlmostEqual(qbd.solve(lambda level: {"down": level, "local": 0, "up": 3}).mean_level, 3, 10)
        one = np.eye(2)
        found = qbd.solve(down=2 * qbd.kron(2, 2), local=qbd.kron(SWITCH, one) + qbd.kron(one, SWITCH),
                          up=qbd.kron(one, one))
        assert_allclose(found.phase_probabilities[0], np.array([9, 3, 3, 1]) / 32, 1e-13)

    def test_large_blocks_keep_their_layout_in_shared_memory(self):
        moves = np.random.default_rng(1).random((70, 70))
        moves /= moves.sum(1, keepdims=True)
        for layout in (np.ascontiguousarray, np.asfortranarray):
            found = qbd.matrices(down=layout(2 * moves), local=np.zeros((70, 70)), up=layout(moves), which="G")
            assert_allclose(2 * moves + moves @ found.G @ found.G, 3 * found.G, 1e-12)

    def test_a_limit_holds(self):
        with self.assertRaises(qbd.NotSolvedError):
            qbd.solve(lambda level: {"down": level, "local": 0, "up": 300}, max_levels=20)

    def test_a_stacked_batch_keeps_its_order_its_failures_and_its_own_copy(self):
        loads = [0.5, 2, 0.75] * 100
        models = [{"down": np.eye(2), "local": SWITCH, "up": load * np.eye(2)} for load in loads]
        found = qbd.solve_each(models)
        models[2]["up"][:] = 0
        assert_allclose([each.mean_level for each in found[::3] + found[2::3]], [1] * 100 + [3] * 100, 1e-13)
        self.assertIsInstance(found[298], qbd.NoStationaryDistributionError)
        assert_allclose(found[2].level_probabilities[:2], [0.25, 0.1875], 1e-13)
        assert_allclose(qbd.solve_each(models[3:6], levels=1)[2].level_probabilities, [0.25, 0.1875], 1e-13)

    def test_each_state_gets_its_value(self):
        found = qbd.check(np.array([[0.9, 0.1], [0.4, 0.6]]), "P=? [ X state=2 ]", all_states=True)
        assert_allclose(list(found.values())[-1], [0.1, 0.6], 1e-14)


class ModelTest(unittest.TestCase):
    def test_constants_alone_and_in_arrays(self):
        model = qbd.Model(text=QUEUE)
        self.assertAlmostEqual(model.figure("meanLevel", a=1.5), 3, 12)
        self.assertAlmostEqual(model.figure("meanLevel"), 1, 12)
        with self.assertWarns(qbd.QbdWarning):
            found = model.figures(["meanLevel", "busy"], a=[[1], [3]], s=[2, 4])
        assert_allclose(found, [[[1, 0.5], [1 / 3, 0.25]], [[np.nan, np.nan], [3, 0.75]]], 1e-13)
        with self.assertRaisesRegex(qbd.InvalidInputError, "lambda"):
            model.figure("meanLevel", **{"lambda": 1})

    def test_gradients(self):
        values, rows = qbd.Model(text=QUEUE).gradient(["meanLevel", "busy"], a=1, s=2)
        assert_allclose(np.c_[values, rows], [[1, 2, -1], [0.5, 0.5, -0.25]], 1e-11)

    def test_service_levels_and_tails_of_delays_have_derivatives(self):
        queue = qbd.Model("M/M/1", arrival="a", service=2, constants={"a": 1})
        _, rows = queue.gradient(["waitTail:3", "serviceLevel:3", "sojournTail:3"], a=1)
        assert_allclose(rows.ravel(), math.exp(-3) * np.array([2, -2, 3]), 1e-7)

    def test_a_perturbation_of_arrays(self):
        found = qbd.sensitivity(down=2, local=0, up=1, epsilon=[0, 0.5],
                                perturbation={"down": 0, "local": 0, "up": np.ones((1, 1))})
        assert_allclose(found["meanLevel"], [1, 3], 1e-13)


class FilesTest(unittest.TestCase):
    def test_charts_and_results_are_written(self):
        with in_new_folder():
            table = qbd.sweep("M/M/1", {"arrival": [0.5, 1]}, service=2, plot="chart.svg", output="table.csv")
            self.assertEqual(len(table["meanLevel"]), 2)
            self.assertIn("<svg", Path("chart.svg").read_text())
            self.assertEqual(len(Path("table.csv").read_text().splitlines()), 3)
            qbd.transient("M/M/1", arrival=1, service=2, time=[1], output="times.json")
            self.assertTrue(json.loads(Path("times.json").read_text()))

    def test_a_log_is_read_from_the_present_folder(self):
        qbd.solve(down=2, local=0, up=1)
        for mean in (1, 3):
            with in_new_folder():
                Path("calls.csv").write_text("id,talk\n" + "".join(f"{k},{mean * k / 2}\n" for k in (1, 2, 3) * 9))
                found = qbd.solve("M/G/1", arrival=0.1, service="@calls.csv,column=talk")
                self.assertAlmostEqual(found.report.load, mean / 10, 12)
                self.assertAlmostEqual(qbd.fit("calls.csv,column=talk").details["mean"], mean, 12)


class ScriptsTest(unittest.TestCase):
    def test_the_star_import_brings_what_scripts_use(self):
        names = {}
        exec("from qbd.butools import *\nfound = la.inv(ml.eye(2) * np.float64(4))", names)
        assert_allclose(names["found"], np.eye(2) / 4)

    def test_little_s_law_holds_where_both_fluids_stop(self):
        queue = [np.asmatrix(each, float) for each in ("-1 1; 3 -3", "0 0; 0 4", "-2 2; 1 -1", "9 0; 0 0")]
        level, sojourn = (butools.FluFluQueue(*queue, False, name, 1)[0] for name in ("flMoms", "stMoms"))
        self.assertAlmostEqual(level, sojourn, 11)
