"""Runs the commands of docs/tutorial.md as they stand, and checks what the text says of them.

To keep the files, as for new pictures, name an empty folder in DRIFTCOVER_TUTORIAL_FOLDER.
"""
import os
import re
import sqlite3
import subprocess
import tempfile
import unittest
from contextlib import closing
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
TUTORIAL = (TOP / "docs/tutorial.md").read_text("utf-8")
# A block of commands, and the lines of their output if those are quoted right after it.
STEPS = re.findall(r"^```sh\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", TUTORIAL, re.M | re.S)


def wording(output):
    """The lines without their numbers, since simulated eddies differ with the maths library.

    The radius stays: it is a round number, and another would give another map.
    """
    return [(re.sub(r"[\d\s.,]+", " ", line), re.findall(r"radius of (\S+)", line))
            for line in output.splitlines()]


class Tutorial(unittest.TestCase):

    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        top = Path(os.environ.get("DRIFTCOVER_TUTORIAL_FOLDER", scratch.name))
        # The tutorial starts in the source folder, with the program in build/.
        program = Path(os.environ["DRIFTCOVER"])
        (top / "build").symlink_to(program.parent)
        (top / "docs").symlink_to(TOP / "docs")
        script = "echo ====\n".join(commands for commands, _ in STEPS)
        if "#define HAVE_CAIRO" not in (program.parent / "config.h").read_text():
            script = script.replace(".png", ".svg")
        done = subprocess.run(["sh", "-ec", script], cwd=top, capture_output=True, text=True)
        if done.returncode != 0:
            raise AssertionError(done.stdout + done.stderr)
        print(done.stdout)
        cls.outputs = done.stdout.split("====\n")
        cls.folder = top / "tutorial"

    def rows(self, result, query):
        with closing(sqlite3.connect(self.folder / result)) as database:
            return database.execute(query).fetchall()

    def test_the_quoted_lines_are_printed(self):
        self.assertEqual(len(self.outputs), TUTORIAL.count("```sh"))
        self.assertEqual(sum(bool(quoted) for _, quoted in STEPS), TUTORIAL.count("```text"))
        for (_, quoted), output in zip(STEPS, self.outputs):
            for line in wording(quoted):
                self.assertIn(line, wording(output))

    def test_every_plot_is_drawn(self):
        for name in ("currents", "fate", "links", "seasons"):
            [plot] = self.folder.glob(f"{name}.[ps][nv]g")
            self.assertGreater(plot.stat().st_size, 10000)

    def test_the_first_current_is_the_western_boundary_current(self):
        [(flow_ms, east_deg)] = self.rows(
            "currents.gpkg", "SELECT flow_ms, maxx FROM currents JOIN rtree_currents_geom ON "
            "id = fid WHERE current_id = 1 ORDER BY flow_ms DESC LIMIT 1")
        self.assertGreater(flow_ms, 0.5)
        self.assertLess(east_deg, -60)

    def test_the_filter_in_qgis_keeps_some_lines(self):
        [condition] = re.findall(r"enter `([^`]+)`", TUTORIAL)
        [(share,)] = self.rows("currents.gpkg", f"SELECT avg({condition}) FROM currents")
        self.assertTrue(0 < share < 1, share)

    def test_journeys_reach_both_destinations_and_some_are_lost(self):
        fates = self.rows("fate.gpkg", "SELECT DISTINCT fate, dest FROM journeys")
        self.assertEqual([fate for fate, _ in fates].count("arrived"), 2)
        self.assertIn("lost", [fate for fate, _ in fates])

    def test_the_grand_banks_supply_the_iceland_basin_and_not_the_reverse(self):
        links = self.rows("links.gpkg", 'SELECT "from", "to" FROM links')
        self.assertIn(("Grand Banks", "Iceland Basin"), links)
        self.assertNotIn(("Iceland Basin", "Grand Banks"), links)

    def test_a_sea_without_seasons_shows_hardly_any(self):
        self.assertEqual(
            self.rows("seasons.gpkg", "SELECT count(DISTINCT group_name) FROM currents"), [(4,)])
        [(share,)] = self.rows("seasons.gpkg", "SELECT avg(differs = 1) FROM centers")
        self.assertLessEqual(share, 0.05)
