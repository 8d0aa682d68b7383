"""--by, on simulated seas whose currents are known to differ, or not to."""
import netCDF4
import numpy as np

import seas
import test_currents

CURRENTS = ("--currents", *test_currents.FINE)


def flows_of(found):
    return {
        row["group_name"]: row["flow"]
        for row in found.rows("SELECT group_name, avg(flow_ms) AS flow FROM groups GROUP BY 1")
    }


class Groups(test_currents.InScratch):

    def assert_most_differ(self, found):
        marked = found.rows(
            "SELECT count(*) AS n FROM centers WHERE differs = 1 AND p_differ <= 0.05")
        self.assertEqual(marked, [{"n": found.summary["differing"]}])
        self.assertGreaterEqual(found.summary["differing"], 0.8 * found.summary["centers"])

    def test_a_monsoon_is_drawn_each_way_in_its_season(self):

        def monsoon(place, day):
            return -seas.jet(0.55)(place, day) * np.cos(2 * np.pi * (day - 15) / seas.YEAR)

        file = self.write(seas.singly(np.random.default_rng(1), [monsoon], 1500, step=0.5))
        found = seas.cluster(file, *CURRENTS, "--by", "season", "--plot", self.folder / "map.svg",
                             "--basemap", "none")
        self.assertEqual(found.summary["groups"], ["DJF", "MAM", "JJA", "SON"])
        for season, east in (("DJF", -1), ("JJA", 1)):
            pieces = [p for p in found.lines("currents") if p["group_name"] == season]
            self.assertGreater(east * sum((p["places"][-1] - p["places"][0]).real for p in pieces),
                               1500)
            self.assertGreater(np.mean([p["flow_ms"] for p in pieces]), 0.35)
            self.assertIn(f">{season}<", (self.folder / "map.svg").read_text())
        self.assert_most_differ(found)
        seas.run("verify", found.path, file)
        words = seas.run("cluster", file, *CURRENTS, "--by", "season", "-o", found.path,
                         "--overwrite").stdout
        self.assertRegex(
            words, r"center \d+ at 0\.\d\d°[NS] 1\d\d\.\d\d°[EW]: 0\.\d\d m/s in (DJF|JJA), -0")

    def test_a_jet_that_moved_and_warmed_is_in_its_own_decade(self):

        def moving(place, day):
            return seas.jet(0.5, np.where(day < 3653, -120, 120))(place, day)

        tracks = seas.singly(np.random.default_rng(1), [moving], 1000, years=19, step=0.5)
        file = self.write(tracks, sst=np.where(tracks[1] < 3653, 18.0, 19.0))
        for key, names in (("decade", ["2000s", "2010s"]),
                           ("2010-01-01", ["before 2010-01-01", "from 2010-01-01"])):
            found = seas.cluster(file, *CURRENTS, "--by", key, "--carry", "sst")
            self.assertEqual(found.summary["groups"], names)
            self.assertEqual(found.summary["currents"], 2)
            for name, axis in zip(names, (-120, 120)):
                self.assertAlmostEqual(
                    np.median([
                        p["places"][0].imag for p in found.lines("currents")
                        if p["group_name"] == name
                    ]), axis, delta=10)
            for row in found.rows("SELECT * FROM groups WHERE flow_ms IS NOT NULL"):
                self.assertAlmostEqual(row["mean_sst"], 18 + names.index(row["group_name"]),
                                       delta=0.02)
            self.assert_most_differ(found)

    def test_a_large_weak_model_drowns_no_drifters_and_shares_their_ids(self):
        files = [
            self.write(seas.singly(np.random.default_rng(count), [seas.jet(speed)], count, step=1),
                       name)
            for name, speed, count in (("real.nc", 0.5, 400), ("model.nc", 0.35, 20000))
        ]
        real, model = map(str, files)
        found = seas.cluster(files, *CURRENTS, "--by", "input")
        self.assertEqual((found.summary["groups"], found.summary["drifters"]),
                         ([real, model], 20400))
        self.assertEqual({piece["group_name"] for piece in found.lines("currents")}, {real, model})
        self.assertLess(sum(center["length_km"] for center in found.lines("centers")), 2400)
        self.assertAlmostEqual(flows_of(found)[model] / flows_of(found)[real], 0.7, delta=0.05)
        self.assert_most_differ(found)
        seas.run("verify", found.path, *files)

    def test_two_samples_of_one_sea_seldom_differ(self):
        for release in (seas.singly, seas.in_clusters):
            files = [
                self.write(release(np.random.default_rng(seed), [seas.jet(0.5)]), f"{seed}.nc")
                for seed in range(5)
            ]
            runs = [
                seas.cluster([a, b], *CURRENTS, "--by", "input").summary
                for a, b in zip(files, files[1:] + files[:1])
            ]
            self.assertLessEqual(sum(run["differing"] for run in runs),
                                 0.05 * sum(run["centers"] for run in runs))

    def test_a_thin_group_does_not_differ_by_blunting_a_narrow_jet(self):
        files = [
            self.write(seas.singly(np.random.default_rng(count), [seas.jet(0.8)], count, life=40),
                       f"{count}.nc") for count in (4000, 150)
        ]
        found = seas.cluster(files, "--currents", "-r", 150, "--geometry", "none", "--by", "input")
        self.assertEqual(found.summary["differing"], 0)
        self.assertAlmostEqual(np.divide(*flows_of(found).values()), 1, delta=0.1)

    def test_a_group_that_never_passed_has_nulls_and_makes_no_difference(self):
        random = np.random.default_rng(1)
        places, days = seas.singly(random, [], 50, life=20)
        files = [
            self.write(seas.singly(random, [seas.jet(0.5)]), "jet.nc"),
            self.write((places / 8 + 700j, days), "far.nc")
        ]
        for options in (CURRENTS, ("--pathways", 10, *test_currents.FINE)):
            found = seas.cluster(files, *options, "--by", "input")
            rows = found.rows(
                "SELECT DISTINCT g.n_drifters, g.flow_ms, p_differ, differs FROM groups g "
                "JOIN centers USING (center_id) WHERE group_name LIKE '%far.nc' AND NOT untested")
            self.assertEqual(rows, [{
                "n_drifters": 0,
                "flow_ms": None,
                "p_differ": None,
                "differs": 0
            }])

    def test_a_model_s_calendar_gives_the_dates_and_the_days(self):
        days = np.arange(3600.0)[None, :] + [[0], [1]]
        file = self.write((days / 4 - 450 + 0j, days))
        with netCDF4.Dataset(file, "a") as dataset:
            dataset["time"].calendar = "360_day"
        route = self.folder / "route.csv"
        route.write_text('name,WKT\nall,"LINESTRING (175.95 0,184.05 0)"\n')
        found = seas.cluster(file, "--centers", route, "--match-only", "-r", 50, "--by", "year",
                             "--from", "170,-1,-170,1")
        self.assertEqual(found.rows("SELECT substr(max(t_end), 1, 10) AS day FROM subtrajectories"),
                         [{"day": "2010-01-01"}])
        self.assertAlmostEqual(found.rows("SELECT days FROM centers")[0]["days"], 3599)
        seas.run("verify", found.path, file)

    def test_a_file_without_drogues_is_named_as_the_cause_of_no_groups(self):
        file = self.write(seas.singly(np.random.default_rng(1), [seas.jet(0.5)], 10, years=1))
        self.assertIn("no fix has a known drogue status",
                      seas.cluster(file, *CURRENTS, "--by", "drogue").notes)

    def test_every_key_names_its_groups(self):
        tracks = seas.singly(np.random.default_rng(1), [seas.jet(0.5)], 300, years=1.5)
        file = self.write(tracks, drogue_status=(tracks[1] - tracks[1][:, :1] < 40) * 1.0)
        lines = seas.cluster(file, *CURRENTS, name="lines.gpkg")
        for key, names in (("year", "2000 2001"), ("drogue", "drogued undrogued"),
                           ("month", "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec")):
            found = seas.cluster(file, "--centers", lines.path, "--match-only", "--by", key)
            self.assertEqual(found.summary["groups"], names.split())
            self.assertEqual(len(found.rows("SELECT * FROM groups")),
                             len(names.split()) * lines.summary["centers"])
        self.assertIn("only one group", seas.cluster(file, *CURRENTS, "--by", "decade").notes)
        for wrong, words in (("weekday", "give season, month"), ("2001-01-01,2000-01-01",
                                                                 "rising dates")):
            with self.assertRaisesRegex(AssertionError, words):
                seas.cluster(file, *CURRENTS, "--by", wrong)
