"""Results of the real program, opened and drawn by a real QGIS."""
import json
import os
import subprocess
import tempfile
import time
import unittest
from datetime import datetime, timedelta
from pathlib import Path

from qgis.core import (QgsDateTimeRange, QgsExpression, QgsExpressionContext, QgsFeatureRequest,
                       QgsPointXY, QgsProject, QgsRectangle, QgsRenderContext, QgsTemporalUtils,
                       QgsVectorLayerTemporalContext)
from qgis.PyQt.QtCore import QDateTime, Qt

from render import map_settings, open_layer, render, start_qgis

WORLD = QgsRectangle(-180, -90, 180, 90)
FIXES = 41
OUTPUTS = (["result.gpkg"], ["result", "--format", "shapefile"])

# Made-up routes: first position, step in degrees, hours a step, drifters, and the year.
ROUTES = {
    "fast": ((-60, 0), (1, 0), 12, 16, 2001),
    "slow": ((60, -30), (-1, 0), 48, 2, 2003),
    "seam": ((160, 40), (1, 0), 24, 4, 2005),
    "rest": ((100, 10), (0.01, 0), 24, 1, 2007),
}


def setUpModule():
    global qgis
    os.environ["TZ"] = "EST5"  # the slider must show UTC wherever the user is
    time.tzset()
    qgis = start_qgis()


def tearDownModule():
    qgis.exitQgis()


def driftcover(folder, *arguments):
    subprocess.run([os.environ["DRIFTCOVER"], *arguments, "--quiet"], cwd=folder, check=True)


def write_tracks(path):
    rows = ["id,time,longitude,latitude"]
    for name, ((lon, lat), (east, north), hours, drifters, year) in ROUTES.items():
        for drifter in range(drifters):
            for fix in range(FIXES):
                when = datetime(year, 1, 1, 12) + timedelta(hours=hours * fix)
                when += timedelta(days=40 * drifter if name == "fast" else 0)
                rows.append(f"{name}{drifter},{when.isoformat()}Z,"
                            f"{(lon + east * fix + 180) % 360 - 180},{lat + north * fix}")
    path.write_text("\n".join(rows) + "\n")


def draw_route(path):
    """Each route as a line layer, so that the centers do not depend on the clustering."""
    rows = ["name,WKT"]
    for name, ((lon, lat), (east, north), *_) in ROUTES.items():
        end = f"{lon + east * (FIXES - 1)} {lat + north * (FIXES - 1)}"
        rows.append(f'{name},"LINESTRING ({lon} {lat}, {end})"')
    path.write_text("\n".join(rows) + "\n")


def period(start, end):
    return QgsDateTimeRange(*(QDateTime.fromString(text, Qt.ISODate) for text in (start, end)))


def legend(layer):
    return "\n".join(item.label() for item in layer.renderer().legendSymbolItems())


class Picture:
    def __init__(self, layer, during=None, extent=WORLD):
        self.settings = map_settings([layer], extent, 1440)
        if during:
            self.settings.setIsTemporal(True)
            self.settings.setTemporalRange(during)
        self.image = render(self.settings)

    def column(self, lon, lat):
        """The colours across a line that runs east or west."""
        at = self.settings.mapToPixel().transform(QgsPointXY(lon, lat))
        return [self.image.pixelColor(int(at.x()), int(at.y()) + y) for y in range(-12, 13)]

    def thickness(self, lon, lat):
        return sum(colour.lightness() < 253 for colour in self.column(lon, lat))

    def inked(self, lon, lat):
        """A place close by that is on a dash, if the line is dashed."""
        return max(((lon + step / 4, lat) for step in range(-2, 3)),
                   key=lambda place: -self.colour(*place).lightness())

    def colour(self, lon, lat):
        return min(self.column(lon, lat), key=lambda colour: colour.lightness())


class GeoPackage(unittest.TestCase):
    output = OUTPUTS[0]

    @classmethod
    def setUpClass(cls):
        cls.scratch = tempfile.TemporaryDirectory()
        folder = Path(cls.scratch.name)
        write_tracks(folder / "tracks.csv")
        draw_route(folder / "routes.csv")
        cls.result = folder / cls.output[0]
        driftcover(folder, "cluster", "tracks.csv", "-r", "100", "--centers", "routes.csv",
                   "--match-only", "-o", *cls.output)

    @classmethod
    def tearDownClass(cls):
        cls.scratch.cleanup()

    def layer(self, name):
        layer = open_layer(self.result, name)
        self.assertTrue(layer.isValid(), name)
        return layer

    def test_layers_load_with_their_styles_and_aliases(self):
        for name in ("centers", "subtrajectories", "uncovered"):
            layer = self.layer(name)
            self.assertEqual(layer.crs().authid(), "EPSG:4326")
            self.assertEqual(layer.renderer().type(), "RuleRenderer")
            self.assertEqual([f.name() for f in layer.fields() if not f.alias()
                              and f.name() != "fid"], [])
            self.assertTrue(all(f.geometry().isGeosValid() for f in layer.getFeatures()))
        self.assertEqual(self.layer("centers").fields().field("speed_ms").alias(),
                         "Median speed along the tracks (m/s)")

    def test_the_map_tip_tells_the_drifters_and_their_days(self):
        layer, context = self.layer("centers"), QgsExpressionContext()
        context.setFeature(next(layer.getFeatures("source_id = 'fast'")))
        tip = QgsExpression.replaceExpressionText(layer.mapTipTemplate(), context)
        for words in ("16 drifters follow it, of 16 that pass its start; 0 go against it",
                      " km in 20 days (80 % take 20 to 20): 2.5", "Flow 2.57",
                      "p under 0.0001"):
            self.assertIn(words, tip)

    def test_the_legend_has_words_and_units(self):
        for words in ("Flow 2 m/s or faster", "Patch, under 100 km"):
            self.assertIn(words, legend(self.layer("centers")))

    def test_a_plain_cover_is_coloured_by_drift_and_wide_by_drifters(self):
        folder = Path(self.scratch.name)
        driftcover(folder, "cluster", "tracks.csv", "-r", "100", "--centers", "routes.csv",
                   "-o", "plain" + self.output[0], *self.output[1:])
        layer = open_layer(folder / ("plain" + self.output[0]), "centers")
        for words in ("Drift 2.5 m/s or faster", "16 drifters"):
            self.assertIn(words, legend(layer))
        picture = Picture(layer)
        self.assertGreater(picture.thickness(-40, 0), picture.thickness(40, -30))

    def test_lines_are_where_the_centers_are_and_not_across_the_world(self):
        for name in ("centers", "subtrajectories"):
            picture = Picture(self.layer(name))
            for place in ((-40, 0), (40, -30), (170, 40), (179.5, 40), (-179.5, 40), (-170, 40)):
                self.assertGreater(picture.thickness(*picture.inked(*place)), 0, (name, place))
            for lon in range(-150, 151, 10):
                self.assertEqual(picture.thickness(lon, 40), 0, (name, lon))

    def test_arrowheads_are_downstream(self):
        picture = Picture(self.layer("centers"))

        def widest(lon, lat):
            return max(picture.thickness(lon + step / 4, lat) for step in range(-12, 13))

        self.assertGreater(widest(-20, 0), widest(-60, 0) + 2)
        self.assertGreater(widest(20, -30), widest(60, -30) + 2)

    def test_width_and_colour_follow_the_flow(self):
        picture = Picture(self.layer("centers"))
        self.assertGreater(picture.thickness(-40, 0), picture.thickness(40, -30))
        fast, slow = picture.colour(-40, 0), picture.colour(*picture.inked(40, -30))
        self.assertGreater(fast.red(), fast.blue())
        self.assertGreater(fast.green(), slow.green() + 50)

    def test_a_patch_is_a_dot(self):
        picture = Picture(self.layer("centers"))
        self.assertEqual(picture.colour(100.2, 10).name(), "#2a9d8f")
        self.assertGreater(picture.thickness(100.2, 10), 3)

    def test_subtrajectories_are_thin_faint_and_coloured_by_center(self):
        picture = Picture(self.layer("subtrajectories"))
        places = ((-40, 0), (40, -30), (170, 40))
        self.assertEqual(len({picture.colour(*place).hue() // 20 for place in places}), 3)
        for place in places:
            self.assertLessEqual(picture.thickness(*place), 3)
            self.assertGreater(picture.colour(*place).lightness(), 180)

    def test_the_time_slider_hides_other_years(self):
        picture = Picture(self.layer("subtrajectories"),
                          period("2003-02-01T00:00:00Z", "2003-02-02T00:00:00Z"))
        self.assertGreater(picture.thickness(40, -30), 0)
        self.assertEqual(picture.thickness(-40, 0), 0)

    def test_the_time_slider_knows_the_range_and_the_hour(self):
        layer = self.layer("subtrajectories")
        timing = layer.temporalProperties()
        project = QgsProject()
        project.addMapLayer(layer)
        whole = QgsTemporalUtils.calculateTemporalRangeForProject(project)
        self.assertEqual((whole.begin().date().year(), whole.end().date().year()), (2001, 2007))
        context = QgsVectorLayerTemporalContext()
        context.setLayer(layer)

        def drifters(start, end):
            request = QgsFeatureRequest()
            request.setFilterExpression(timing.createFilterString(context, period(start, end)))
            return {feature["drifter_id"] for feature in layer.getFeatures(request)}

        self.assertEqual(drifters("2003-01-01T09:00:00Z", "2003-01-01T11:00:00Z"), set())
        self.assertEqual(drifters("2003-01-01T11:00:00Z", "2003-01-01T13:00:00Z"),
                         {"slow0", "slow1"})

    def test_one_centers_subtrajectories_can_be_selected(self):
        seam = [f for f in self.layer("centers").getFeatures() if f["source_id"] == "seam"]
        layer = self.layer("subtrajectories")
        self.assertTrue(layer.setSubsetString(f"center_id = {seam[0]['center_id']}"))
        self.assertEqual({feature["drifter_id"] for feature in layer.getFeatures()},
                         {"seam0", "seam1", "seam2", "seam3"})


class Shapefiles(GeoPackage):
    output = OUTPUTS[1]


class Currents(unittest.TestCase):
    """Two inputs: a fast current with many drifters, and a route that two took together."""
    NAMES = (" it's <fast> & \\ \x01.csv", "slow.csv")

    def open(self, output, name):
        scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))
        write_tracks(scratch / "all.csv")
        head, *rows = (scratch / "all.csv").read_text().splitlines()
        for file, route in zip(self.NAMES, ("fast", "slow")):
            own = [row for row in rows if row.startswith(route)]
            (scratch / file).write_text("\n".join([head, *own]))
        driftcover(scratch, "cluster", *self.NAMES, "-r", "100", "--currents", "--by", "input",
                   "-o", *output)
        return open_layer(scratch / output[0], name)

    def test_each_group_can_be_switched_off(self):
        for output in OUTPUTS:
            layer = self.open(output, "currents")
            for fast_is_on in (True, False):
                layer.renderer().rootRule().children()[0].setActive(fast_is_on)
                picture = Picture(layer)
                self.assertEqual(picture.thickness(-40, 0) > 0, fast_is_on)
                self.assertTrue(any(picture.thickness(lon, -30) for lon in range(30, 50)))

    def test_arrowheads_come_at_intervals_and_untested_lines_are_dashed(self):
        layer = self.open(OUTPUTS[0], "currents")
        picture = Picture(layer)
        fast = [picture.thickness(lon / 4, 0) for lon in range(-230, -90)]
        slow = [picture.thickness(lon / 4, -30) for lon in range(90, 230)]
        self.assertGreater(min(fast), max(0, sorted(slow)[len(slow) // 2]))
        self.assertTrue(0 < sum(width > min(fast) + 2 for width in fast) < len(fast) / 3)
        self.assertIn("untested", legend(layer))
        near = Picture(layer, extent=QgsRectangle(15, -40, 65, -20))
        gaps = sum(near.thickness(lon / 50, -30) == 0 for lon in range(1500, 2500))
        self.assertTrue(100 < gaps < 500, gaps)

    def test_the_map_tip_tells_the_flow_and_the_drifters(self):
        layer, context = self.open(OUTPUTS[0], "currents"), QgsExpressionContext()
        context.setFeature(next(layer.getFeatures("current_id = 1 AND km > 1000")))
        tip = QgsExpression.replaceExpressionText(layer.mapTipTemplate(), context)
        self.assertRegex(tip, r"Current 1.*Flow 2.57\d m/s \(2.57\d to 2.57\d\).*16 drifters in 16")


class Journeys(unittest.TestCase):
    def test_regions_and_ends_have_the_colours_of_their_destinations(self):
        name = "it's <far> & \\ east"
        for output in OUTPUTS:
            with self.subTest(output), tempfile.TemporaryDirectory() as scratch:
                write_tracks(Path(scratch, "tracks.csv"))
                Path(scratch, "to.csv").write_text(
                    f'WKT,name\n"POLYGON ((175 20,250 20,250 60,175 60,175 20))",{name}\n')
                driftcover(scratch, "cluster", "tracks.csv", "--to", "to.csv", "--to",
                           "-30,-20,10,20", "-o", *output)
                ends, regions = (open_layer(Path(scratch, output[0]), layer)
                                 for layer in ("journeys", "regions"))
                for layer in (ends, regions):
                    self.assertIn(f"to {name}", legend(layer).splitlines())
                self.assertTrue(regions.labelsEnabled())
                points, areas = Picture(ends), Picture(regions)
                self.assertAlmostEqual(points.colour(175, 40).hue(), 163, delta=2)
                self.assertAlmostEqual(points.colour(-30, 0).hue(), 201, delta=2)
                self.assertGreater(points.thickness(20, -30), 0)
                self.assertAlmostEqual(areas.colour(-120, 20).hue(), points.colour(175, 40).hue(),
                                       delta=5)
                self.assertEqual(areas.thickness(90, 40), 0)


def square(name, lon, lat):
    ring = [[lon + x, lat + y] for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))]
    return {"type": "Feature", "properties": {"name": name},
            "geometry": {"type": "Polygon", "coordinates": [ring]}}


def colours(layer):
    renderer, context = layer.renderer(), QgsRenderContext()
    renderer.startRender(context, layer.fields())
    found = set()
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        found.add(renderer.symbolForFeature(feature, context).color().name())
    renderer.stopRender(context)
    return found


class Links(unittest.TestCase):
    """The layers of `connect`, and regions with awkward names."""
    NAMES = [" outer blanks ", "tab\tline\nbell\x07", "no character \ufffe",
             "it's <\\> & \U0001f30a"]
    # Each drifter goes from 0°, 0° to one of these in a day.
    ENDS = [(20, 0)] * 30 + [(-20, 0)] * 3 + [(0, 20), (0, 0)]

    def run_on_tracks(self, folder, *arguments):
        Path(folder, "tracks.csv").write_text("id,time,lon,lat\n" + "".join(
            f"{i},2020-01-01,0,0.1\n{i},2020-01-02,{lon},{lat + 0.2}\n"
            for i, (lon, lat) in enumerate(self.ENDS)))
        features = [square(name, *end) for name, end in zip(self.NAMES, dict.fromkeys(self.ENDS))]
        Path(folder, "regions.geojson").write_text(
            json.dumps({"type": "FeatureCollection", "features": features}))
        driftcover(folder, *arguments, "tracks.csv")

    def test_links_are_arrows_that_are_wide_by_their_share(self):
        for output in OUTPUTS:
            with self.subTest(output), tempfile.TemporaryDirectory() as scratch:
                self.run_on_tracks(scratch, "connect", "--from", "regions.geojson", "--min-days",
                                   "1", "--released", "-o", *output)
                links, regions = (open_layer(Path(scratch, output[0]), name)
                                  for name in ("links", "regions"))
                self.assertEqual(len(colours(regions)), 1)
                self.assertTrue(regions.labelsEnabled())
                settings = map_settings([links], QgsRectangle(-25, -25, 25, 25), 1000)
                image = render(settings)

                def thickness(lon):
                    at = settings.mapToPixel().transform(QgsPointXY(lon, 0))
                    return sum(image.pixelColor(int(at.x()), int(at.y()) + y).lightness() < 250
                               for y in range(-40, 40))

                self.assertGreater(thickness(-10), 0)
                self.assertGreater(thickness(10), 1.5 * thickness(-10))
                self.assertGreater(max(thickness(18 + i / 10) for i in range(20)),
                                   1.5 * thickness(10))
                links.setSubsetString('"from" = "to"')
                image = render(settings)
                self.assertGreater(thickness(0.2), 0)

    def test_each_awkward_name_finds_its_category(self):
        for output in OUTPUTS:
            with self.subTest(output), tempfile.TemporaryDirectory() as scratch:
                self.run_on_tracks(scratch, "cluster", "--to", "regions.geojson", "-o", *output)
                for name in ("journeys", "regions"):
                    self.assertEqual(colours(open_layer(Path(scratch, output[0]), name)),
                                     {"#009e73", "#0072b2", "#d55e00", "#cc79a7"}, name)
