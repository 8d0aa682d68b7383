"""--currents and --pathways, on simulated seas whose currents are known."""
import tempfile
import unittest
from pathlib import Path

import numpy as np

import seas

FINE = ("-r", 50, "--geometry", "none")


class InScratch(unittest.TestCase):

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, tracks, name="sea.nc", **variables):
        return seas.write(self.folder / name, tracks, **variables)


class StillSeas(InScratch):

    def test_no_release_makes_a_current(self):
        for name, sea in seas.STILL_SEAS.items():
            file = self.write(sea(np.random.default_rng(1)))
            for options in (["--currents"], ["--pathways", 200]):
                with self.subTest(name, options=options):
                    self.assertEqual(seas.cluster(file, *options, "--geometry", "none").claims(), 0)

    def test_a_line_from_a_source_is_not_confirmed_by_another_release(self):
        first, second = (self.write(seas.point_source(np.random.default_rng(seed)), f"{seed}.nc")
                         for seed in (1, 2))
        fitted = seas.cluster(first, "--pathways", 60, "--false-rate", 1, *FINE, name="all.gpkg")
        tested = seas.cluster(second, "--centers", fitted.path, "--match-only", *FINE)
        p_values = [row["p_value"] for row in tested.rows("SELECT p_value FROM centers")]
        self.assertEqual(len(p_values), 60)
        self.assertLessEqual(np.mean(np.array(p_values) <= 0.05), 0.05)

    def test_one_release_keeps_its_lines_and_says_that_they_are_untested(self):
        file = self.write(seas.model_run(np.random.default_rng(1), [seas.jet(0.5)], days=0))
        for options in (["--currents"], ["--pathways", 20]):
            found = seas.cluster(file, *options, "--plot", self.folder / "map.svg", "--basemap",
                                 "none", "--geometry", "none")
            self.assertTrue(found.summary["untested"])
            self.assertIn("untested", found.notes)
            self.assertIn("untested lines for", (self.folder / "map.svg").read_text())
            self.assertEqual(found.rows("SELECT DISTINCT untested FROM centers"), [{"untested": 1}])

    def test_shorter_eddies_make_one_release_testable(self):
        file = self.write(
            seas.advect(random := np.random.default_rng(1), seas.scatter(random, 800, 2000, 400), 0,
                        [seas.jet(0.2)], life=40, memory=1))
        self.assertTrue(seas.cluster(file, "--currents", *FINE).summary["untested"])
        self.assertEqual(seas.cluster(file, "--currents", "--eddy-days", 3, *FINE).claims(), 1)

    def test_an_empty_map_says_why_and_what_to_try(self):
        file = self.write(seas.singly(np.random.default_rng(1), []))
        found = seas.cluster(file, "--currents")
        self.assertEqual((found.summary["currents"], found.summary["untested"]), (0, False))
        self.assertRegex(found.notes, "no current is drawn.*chance.*larger -r")
        seas.run("verify", found.path, file)

    def test_main_branches_of_diffusion_are_kept_as_untested(self):
        file = self.write(seas.point_source(np.random.default_rng(1)))
        found = seas.cluster(file, "--pathways", 20, "--from", "179,-1,-179,1", "-r", 150)
        self.assertGreater(found.summary["centers"], 0)
        self.assertEqual((found.claims(), found.summary["untested"]), (0, True))
        self.assertIn("untested main branches", found.notes)

    def test_journeys_chosen_by_their_end_are_no_evidence(self):
        file = self.write(seas.singly(np.random.default_rng(1), [], 1500, wander=0.15))
        found = seas.cluster(file, "--currents", "--to", "180,0,100", "--max-days", 60, *FINE)
        self.assertEqual((found.claims(), found.summary["untested"]), (0, True))
        self.assertIn("chosen by where they end", found.notes)


class Jets(InScratch):

    def test_a_jet_is_one_line_with_its_speed_its_bounds_and_its_width(self):
        for name, (speed, release) in seas.JETS.items():
            scores = [
                seas.score_jet(self.write(release(np.random.default_rng(seed), [seas.jet(speed)])),
                               speed) for seed in (1, 2, 3)
            ]
            with self.subTest(name, scores=scores):
                mean = {key: np.mean([score[key] for score in scores]) for key in scores[0]}
                self.assertLess(mean["lines"], 1.5)
                self.assertGreater(mean["drawn"], 0.9)
                self.assertAlmostEqual(mean["flow_ms"], 1, delta=0.1)
                self.assertGreaterEqual(mean["bounds hold"], 0.9)
                self.assertAlmostEqual(mean["width_km"], 1, delta=0.25)

    def test_the_layers_agree_and_keep_the_promise(self):
        file = self.write(
            seas.singly(np.random.default_rng(1),
                        [seas.jet(0.5, 200), seas.jet(-0.2, -200)]))
        for edges in (1, 10):
            found = seas.cluster(file, "--currents", "-r", 50, "-l", edges)
            seas.run("verify", found.path, file)
            pieces = found.lines("currents")
            for before, after in zip(pieces, pieces[1:]):
                self.assertEqual(after["places"][0].imag > 0, after["current_id"] == 1)
                if after["current_id"] == before["current_id"]:
                    self.assertAlmostEqual(before["places"][-1], after["places"][0], delta=1e-6)
                    self.assertTrue(35 < after["km"] - before["km"] <= 50)
            for center in found.lines("centers"):
                line = np.concatenate(
                    [p["places"] for p in pieces if p["current_id"] == center["current_id"]])
                self.assertLess(abs(center["places"][:, None] - line).min(1).max(), 12)
                self.assertLessEqual(center["n_edges"], edges)

    def test_a_fork_has_the_share_of_the_drifters_that_take_its_branch(self):
        held = 0
        for seed in range(6):
            random = np.random.default_rng(seed)
            places, days = tracks = seas.advect(random,
                                                seas.scatter(random, 600, 100, 200) - 900,
                                                random.random(600) * 3000, [seas.fork(0.65)],
                                                life=100, wander=0.04, step=0.5)
            found = seas.cluster(self.write(tracks), "--currents", *FINE)
            (fork, ) = found.rows("SELECT * FROM junctions WHERE kind = 'fork'")
            self.assertEqual((fork["from_id"], fork["to_id"]), (1, 2))
            beyond = [track[track.real > 150][0] for track in places if track.real.max() > 150]
            held += fork["share_low"] < np.mean(np.imag(beyond) < 0) < fork["share_high"]
            self.assertLess(fork["share_high"] - fork["share_low"], 0.2)
        self.assertGreaterEqual(held, 5)

    def test_a_weak_part_does_not_ride_on_a_strong_one(self):

        def fading(place, day):
            return seas.jet(0.5)(place, day) / (1 + np.exp(place.real / 50))

        file = self.write(seas.singly(np.random.default_rng(1), [fading], 800))
        for options in (["--currents"], ["--pathways", 50]):
            ends = [
                center["places"].real.max()
                for center in seas.cluster(file, *options, *FINE).lines("centers")
            ]
            self.assertTrue(0 < max(ends) < 400, max(ends))
        (self.folder / "lines.csv").write_text(
            'name,WKT\nstrong,"LINESTRING (173 0,179 0)"\nboth,"LINESTRING (173 0,180 0,187 0)"\n'
            'against,"LINESTRING (179 0,173 0)"\nfar,"LINESTRING (173 40,179 40)"\n')
        given = {
            row["source_id"]: row
            for row in seas.cluster(file, "--centers", self.folder / "lines.csv", "--match-only", *
                                    FINE).rows("SELECT * FROM centers")
        }
        self.assertLess(given["strong"]["p_value"], 1e-3)
        self.assertEqual([given[name]["untested"] for name in ("strong", "far")], [0, 1])
        self.assertGreater(given["both"]["p_value"], 0.05)
        self.assertAlmostEqual(given["against"]["flow_ms"], -given["strong"]["flow_ms"], delta=1e-6)

    def test_a_crowded_jet_does_not_hide_a_thinly_sampled_one(self):
        random = np.random.default_rng(1)
        places = seas.scatter(random, 3030, 50, 60) - 900 + np.where(
            np.arange(3030) < 30, 300j, -300j)
        file = self.write(
            seas.advect(random, places,
                        random.random(3030) * 3000,
                        [seas.jet(0.5, 300), seas.jet(0.5, -300)], life=20, wander=0.03))
        for options in (["--currents"], ["--pathways", 6]):
            found = seas.cluster(file, *options, *FINE)
            self.assertEqual({line["places"][0].imag > 0
                              for line in found.lines("centers")}, {True, False})
            self.assertFalse(found.summary["untested"])
        counts = seas.cluster(file, "--currents", *FINE).lines("currents")
        self.assertAlmostEqual(max(piece["n_drifters"] for piece in counts) / 3000, 1, delta=0.15)

    def test_the_flanks_of_a_wide_jet_are_no_currents(self):
        file = self.write(seas.singly(np.random.default_rng(1), [seas.jet(0.5)], 600))
        found = seas.cluster(file, "--currents", "-r", 30, "--geometry", "none")
        self.assertEqual((found.claims(), found.notes), (1, ""))
        found = seas.cluster(file, "--currents", "-r", 200, "--geometry", "none")
        self.assertIn("narrower than the radius", found.notes)

    def test_a_crs_that_is_not_to_scale_is_warned_of(self):
        places, days = seas.singly(np.random.default_rng(1), [], 20, life=10)
        file = self.write((places / 4 + 600j, days))
        for crs, is_out in (("+proj=eqc +lon_0=180", False), ("+proj=merc +lon_0=180 +k=2", True)):
            notes = seas.cluster(file, "--currents", "--crs", crs).notes
            self.assertEqual("times their true size" in notes, is_out)

    def test_a_gyre_is_drawn_once_round(self):

        def gyre(place, day):
            return 1j * place / abs(place) * seas.jet(0.5, 300)(1j * abs(place), day)

        random = np.random.default_rng(1)
        file = self.write(
            seas.advect(random, 300 * np.exp(7j * random.random(80)),
                        random.random(80) * 3000, [gyre], life=150, wander=0.02))
        found = seas.cluster(file, "--currents", *FINE)
        self.assertEqual(found.claims(), 1)
        self.assertAlmostEqual(max(p["km"] for p in found.lines("currents")), 600 * np.pi,
                               delta=150)

    def test_flights_are_no_evidence_and_are_warned_of(self):
        random = np.random.default_rng(1)
        places, days = seas.singly(random, [], 200, life=30)
        places[:, :5] = np.linspace(-950, -750, 5) * 1 + 700j
        days[:, :5] = days[:, 5:6] - np.linspace(0.02, 0.016, 5)
        for options in (["--currents", "--min-span", 100], ["--pathways", 5, "--min-span", 100]):
            found = seas.cluster(self.write((places, days)), *options, *FINE)
            self.assertRegex(found.notes, r"faster than 5 m/s.*--max-speed")
            self.assertFalse([c for c in found.lines("centers") if c["places"].imag.min() > 650])

    def test_the_radius_follows_the_density(self):
        radii = [
            seas.cluster(self.write(seas.singly(np.random.default_rng(1), [], count)), "--currents",
                         "--geometry", "none").summary["radius_km"] for count in (60, 2000)
        ]
        self.assertGreaterEqual(radii[0], 2 * radii[1])

    def test_means_of_a_carried_variable_equal_a_plain_calculation(self):
        places, days = tracks = seas.singly(np.random.default_rng(1), [seas.jet(0.5)])
        warmth = 20 + places.real / 200
        file = self.write(tracks, **{'s"t': warmth, "S_T": -warmth})
        found = seas.cluster(file, "--currents", "--carry", 's"t,S_T', *FINE)
        sums = {}
        for row in found.rows("SELECT * FROM subtrajectories"):
            fixes = np.linspace(row["from_fix"], row["to_fix"], 2001)
            mean = np.interp((fixes[1:] + fixes[:-1]) / 2, range(days.shape[1]),
                             warmth[int(row["drifter_id"])]).mean()
            self.assertAlmostEqual(row['mean_s"t'], mean, places=4)
            sums[row["center_id"]] = sums.get(row["center_id"],
                                              0) + np.array([mean, 1]) * np.ptp(fixes)
        for row in found.rows("SELECT * FROM centers WHERE n_subtraj > 0"):
            self.assertAlmostEqual(-row["mean_S_T"], np.divide(*sums[row["center_id"]]), places=4)
        for piece in found.lines("currents")[2:-2]:
            self.assertAlmostEqual(piece['mean_s"t'], 20 + piece["places"].real.mean() / 200,
                                   delta=0.05)
        seas.run("cluster", file, "--currents", "--carry", 's"t,S_T', *FINE, "-o",
                 self.folder / "map.shp")
        self.assertRegex((self.folder / "map_run.csv").read_text(),
                         '"mean_s_t",.*\n"mean_S_T_2","Mean S_T"')
