"""The Python package, as `make install` leaves it, with the real program."""
import importlib.metadata
import importlib.util
import json
import os
import re
import resource
import signal
import subprocess
import sys
import tempfile
import threading
import unittest
import warnings
from contextlib import ExitStack, contextmanager, nullcontext, redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path
from shutil import copytree
from unittest import mock

import dask.array
import geopandas
import netCDF4
import numpy as np
import pandas
import xarray
from pandas.testing import assert_frame_equal
from shapely.geometry import box

TOP = Path(__file__).resolve().parents[2]
PROGRAM = os.environ["DRIFTCOVER"]
DRIFTERS, FIXES = 12, 60
QUICK = {"radius": 100, "max_edges": 2, "quiet": True}


def setUpModule():
    global driftcover, scratch, site
    scratch = tempfile.TemporaryDirectory(prefix="it's \"é\" ")
    stage = tempfile.TemporaryDirectory()
    unittest.addModuleCleanup(scratch.cleanup)
    unittest.addModuleCleanup(stage.cleanup)
    subprocess.run([os.environ["MAKE"], "-s", "install-python", f"prefix={stage.name}",
                    f"bindir={Path(PROGRAM).parent}"], env={**os.environ, "MAKEFLAGS": ""},
                   check=True)
    site, = Path(stage.name).glob("lib/python3*/site-packages")
    sys.path.insert(0, str(site))
    del os.environ["DRIFTCOVER"]
    os.environ["OMP_NUM_THREADS"] = "1"
    driftcover = importlib.import_module("driftcover")
    os.chdir(scratch.name)
    os.mkdir("tmp")
    tempfile.tempdir = os.path.abspath("tmp")


def fixes(step="6h", scale=1):
    """Made-up drifters that leave Florida to the north-east, in three lanes."""
    drifter, fix = np.divmod(np.arange(DRIFTERS * FIXES), FIXES)
    noise = np.random.default_rng(1).normal(0, 0.05, (2, len(fix)))
    return pandas.DataFrame({
        "id": 300234060090920 + drifter,
        "time": pandas.Timestamp("2020-01-01") + fix * pandas.Timedelta(step).to_numpy(),
        "lon": -80 + scale * (0.2 * fix + noise[0] + drifter % 3 * (fix / 20) ** 2),
        "lat": 26 + scale * (0.25 * fix + noise[1]), "sst": 28 - fix / 10})


def ragged(table):
    return xarray.Dataset({"ID": ("traj", table.id.unique()),
                           "rowsize": ("traj", np.full(DRIFTERS, FIXES)),
                           **{name: ("obs", table[name].values) for name in table if name != "id"}})


def jet(flow_ms):
    """Made-up drifters that are let go one after another, and ride east along the equator."""
    drifter, fix = np.divmod(np.arange(40 * 60), 60)
    random = np.random.default_rng(int(100 * flow_ms))
    steps = random.normal(0, 0.01, (2, 40, 60)).cumsum(axis=2).reshape(2, -1)
    return pandas.DataFrame({
        "id": drifter, "time": pandas.Timestamp("2000-01-01") + pandas.to_timedelta(
            40 * drifter + fix * 0.25 / flow_ms, "D"),
        "lon": fix * 21.6 / 111.32 + steps[0], "lat": steps[1]})


@contextmanager
def small_slices():
    with mock.patch("driftcover.tables.SLICE_ROWS", 100), mock.patch.multiple(
            "driftcover.handover", SLICE_VALUES=256, CHUNK_VALUES=128, CHUNK_ROWS=64):
        yield


def facts(data, **keywords):
    summary = driftcover.info(data, quiet=True, **keywords)
    return {key: summary[key] for key in ("drifters", "fixes", "time_start", "time_end", "bbox",
                                          "dropped")}


def needed(module):
    if not importlib.util.find_spec(module):
        raise unittest.SkipTest(f"this machine's Python has no {module}")
    return importlib.import_module(module)


def plain_labels(result, selected):
    """Of rows that are known to be the valid and selected fixes."""
    place = selected.sort_values("time").groupby("id").cumcount()[selected.index]
    labels = pandas.Series(0, selected.index)
    for piece in result.subtrajectories.sort_values("center_id", ascending=False).itertuples():
        labels[(selected.id == int(piece.drifter_id))
               & place.between(piece.from_fix, piece.to_fix)] = piece.center_id
    return labels


class Package(unittest.TestCase):
    def setUp(self):
        stack = ExitStack()
        self.addCleanup(stack.close)
        stack.enter_context(warnings.catch_warnings())
        warnings.simplefilter("ignore", driftcover.DataWarning)

    def tearDown(self):
        self.assertEqual(os.listdir(tempfile.gettempdir()), [])

    def test_a_lazy_dataset_and_shuffled_rows_give_the_rows_of_the_command(self):
        table = fixes()
        ragged(table).to_netcdf("tracks.nc")
        subprocess.run([PROGRAM, "cluster", "tracks.nc", "-r100", "-l2", "--quiet", "-o", "by.shp"],
                       check=True)
        expected = driftcover.open("by.shp")
        never = dask.array.zeros(len(table)).map_blocks(lambda _: 1 / 0, meta=np.empty(0))
        lazy = xarray.open_dataset("tracks.nc", chunks={"obs": 100}).assign(sst=("obs", never))
        shuffled = table.sample(frac=1, random_state=1)
        shuffled["time"] = shuffled.time.dt.tz_localize("UTC").dt.tz_convert("Asia/Kolkata")
        points = geopandas.GeoDataFrame(
            shuffled[["id", "time"]].astype({"id": str}).set_index("id"), crs=4326,
            geometry=geopandas.points_from_xy(shuffled.lon, shuffled.lat)).to_crs(3857)
        columns = ["center_id", "drifter_id", "from_fix", "to_fix", "length_km"]
        for data in (lazy, shuffled, points):
            with small_slices():
                result = driftcover.cluster(data, **QUICK)
            assert_frame_equal(result.subtrajectories[columns], expected.subtrajectories[columns],
                               check_dtype=False, atol=1e-3)
        np.testing.assert_allclose(expected.summary.pop("bbox"), result.summary["bbox"])
        self.assertEqual({**result.summary, **expected.summary}, result.summary)
        self.assertIn("<svg", result._repr_svg_())
        self.assertIn("<svg", expected._repr_svg_())
        labels = expected.labels(lazy)
        self.assertEqual((labels.dims, int(labels.min())), (("obs",), 1))
        np.testing.assert_array_equal(labels, plain_labels(expected, table))

    def test_labels_of_shuffled_dropped_repeated_and_filtered_rows_within_a_second(self):
        table = fixes("40ms", 0.001)
        table.loc[5::17, "lat"] = np.nan
        table.loc[7::31, "time"] = pandas.NaT
        table["position_qc"] = np.where(table.index % 23 == 0, 4, 1)
        # Copies of whole rows: the first of each in the shuffled table stays, unless it is flagged.
        table = pandas.concat([table, table[::7].assign(position_qc=1)], ignore_index=True)
        table = table.sample(frac=1, random_state=2)
        result = driftcover.cluster(table, radius=0.1, max_edges=1, max_centers=3, quiet=True,
                                    bbox=(-79.999, 0, 0, 50), ids=table.id.unique()[1:])
        kept = table.dropna().query("position_qc == 1").drop_duplicates(["id", "time"])
        kept = kept[(kept.lon >= -79.999) & (kept.id != table.id.iloc[0])]
        self.assertEqual(result.summary["fixes"], len(kept))
        expected = plain_labels(result, kept)
        self.assertEqual(set(expected), {0, 1, 2, 3})
        labels = result.labels(table, quiet=True)
        self.assertEqual(labels.to_dict(), expected.reindex(table.index, fill_value=0).to_dict())

    def test_labels_of_a_model_s_turned_array_follow_journeys_and_refuse_other_data(self):
        table = fixes()
        days = netCDF4.num2date(6 * np.arange(FIXES), "hours since 2001-02-25", "360_day")
        grid = xarray.Dataset(
            {name: (("time", "traj"), table[name].values.reshape(DRIFTERS, FIXES).T)
             for name in ("lon", "lat")},
            {"time": days, "traj": table.id.unique()})
        result = driftcover.cluster(grid, from_=box(-90, 30, -60, 33), **QUICK,
                                    to=[(0, 0, 1, 1), {"it's": box(-90, 36, -50, 60)}])
        self.assertEqual(set(result.journeys.dest), {"it's"})
        started = (table.lat >= 30).groupby(table.id).cummax()
        arrived = (table.lat >= 36).groupby(table.id).cummax().groupby(table.id).cumsum()
        expected = plain_labels(result, table[started & (arrived <= 1)])
        np.testing.assert_array_equal(result.labels(grid).T.values.ravel(),
                                      expected.reindex(table.index, fill_value=0))
        with self.assertRaisesRegex(driftcover.Error, "the Dataset does not have the fixes of"):
            result.labels(grid.isel(time=slice(None, None, 2)))
        nameless = grid.drop_vars("traj")
        with self.assertRaisesRegex(driftcover.Error, "the Dataset does not have the fixes of"):
            driftcover.cluster(nameless, **QUICK).labels(nameless.isel(traj=slice(1, None)))

    def test_every_type_of_column_is_read_with_no_false_warning(self):
        table = fixes()
        number = table.id - table.id.min()
        expected = facts(table)
        warnings.simplefilter("error")
        others = {"spectrum": [np.arange(3)] * len(table), "note": ["é" * 999] + [None] * 719,
                  "checked": pandas.array([True, None] * 360)}
        for ids in (2**60 + number, (2**60 + number).astype("Int64"), number.astype("u8") + 2**63,
                    (2**60 + number).astype(object), number.astype("u2"),
                    (2**60 + number).astype("category"), number.map("#{}".format),
                    number.map(lambda n: "é" * (1 + 4 * n)).astype("string")):
            frame = table.assign(id=ids, **others)
            dataset = frame.drop(columns=["note", "checked"]).to_xarray()
            for data in (frame, dataset):
                with self.subTest(ids=ids.dtype, data=type(data)), small_slices():
                    self.assertEqual(facts(data), expected)
                    self.assertEqual(facts(data, ids=ids.unique()[[0, -1]])["drifters"], 2)
        self.assertEqual(facts(table.assign(id=number.map("#{}".format).where(number > 0, "3")),
                               ids=["#1", "3"])["drifters"], 2)
        self.assertEqual(facts(table.assign(id=(65535 - number).astype("u2"))), expected)
        as_zarr = ragged(table)
        as_zarr["lat"] = "obs", table.lat.values.view(table.lat.dtype.newbyteorder("<"))
        self.assertEqual(facts(as_zarr), expected)
        with self.assertRaisesRegex(driftcover.Error, "the DataFrame.*lat"):
            facts(table.assign(lat=others["spectrum"]))

    def test_a_table_has_the_same_fixes_and_labels_as_its_csv_file(self):
        table = fixes().round({"lon": 2, "lat": 2})
        expected = facts(table)
        local = table.time + pandas.Timedelta(hours=2)
        texts = table.astype(str).assign(lon=(-table.lon).astype(str))
        forms = {
            "hemispheres": table.assign(lon=-table.lon, **{"N/S": "N", "E/W": "W", "± lat": 0.1}),
            "zone": table.drop(columns="time").assign(**{"time (UTC+2)": local}),
            "minutes": table.assign(lat=table.lat // 1, lat_min=(table.lat % 1 * 60).round(3),
                                    lon=-(-table.lon // 1), lon_min=(-table.lon % 1 * 60).round(3)),
            "parts": table.drop(columns="time").assign(date=table.time.dt.date,
                                                       time=table.time.dt.time),
            "movebank": table.rename(columns={"lon": "location-long", "lat": "location-lat"}),
            "units": pandas.concat([pandas.DataFrame([["1", "UTC", "degrees_west", "degrees_north",
                                                       None]], columns=table.columns), texts])}
        result = driftcover.cluster(table, **QUICK)
        labels = list(result.labels(table, quiet=True))
        for name, form in forms.items():
            form.to_csv("form.csv", index=False)
            for data in ("form.csv", form, pandas.read_csv("form.csv")):
                with self.subTest(name, data=type(data)), small_slices():
                    found = facts(data)
                    self.assertEqual({**found, "dropped": None, "bbox": None},
                                     {**expected, "dropped": None, "bbox": None})
                    np.testing.assert_allclose(found["bbox"], expected["bbox"])
                    self.assertEqual(list(result.labels(data, quiet=True))[-len(table):], labels)

    def test_the_sample_tables_are_read_rightly_as_dataframes(self):
        samples = Path(os.environ.get("DRIFTCOVER_TEST_DATA", "absent"))
        if not (samples / "misread").is_dir():
            self.skipTest(f"no sample {samples / 'misread'}")
        for folder in (samples / "awkward", samples / "misread"):
            rows = pandas.read_csv(folder / "expected.csv").fillna({"options": ""})
            # pandas cannot read the file of MEDS, which has titles and no header.
            for row in rows[rows.input.str.fullmatch(r"(?!meds).*csv")].itertuples():
                words = row.options.split()
                with self.subTest(row.input):
                    found = facts(pandas.read_csv(folder / row.input),
                                  **{key[2:]: value for key, value in zip(words[::2], words[1::2])})
                    for key in ("drifters", "fixes", "time_start", "time_end"):
                        self.assertEqual(found[key], getattr(row, key))
                    np.testing.assert_allclose(found["bbox"], row[7:11], atol=1e-4)

    def test_carried_variables_and_ranges_of_a_table_and_a_dataset(self):
        table = fixes().assign(depth=np.arange(DRIFTERS * FIXES) // FIXES * 10.0)
        kept = table[(table.depth <= 50) & (table.sst >= 25)]
        for data in (table, ragged(table)):
            result = driftcover.cluster(data, carry=["sst", "depth"], **QUICK,
                                        range={"depth": (None, 50), "sst": (25, np.inf)})
            self.assertEqual(result.summary["fixes"], len(kept))
            pieces = result.subtrajectories
            np.testing.assert_allclose(pieces.mean_sst, 28 - (pieces.from_fix + pieces.to_fix) / 20)
            np.testing.assert_array_equal(np.flatnonzero(result.labels(data, quiet=True).values),
                                          kept.index)
            places = {"from_": (-90, 20, -70, 28), "to": (-56, 40, -40, 42), "quiet": True}
            weighted = driftcover.connect(data, weight="depth", max_days=14.5, **places)
            self.assertAlmostEqual(weighted.links.share[0], (2 + 5 + 8 + 11) / sum(range(12)))
        self.assertRaisesRegex(driftcover.Error, "least and its most", facts, table,
                               range={"depth": 5})

    def test_julian_days_keep_their_dates_when_xarray_has_decoded_them(self):
        table = fixes()
        days = "obs", 2458850 + np.arange(len(table)) % FIXES / 4, {
            "units": "days since -4713-01-01T00:00:00Z", "calendar": "julian"}
        warnings.simplefilter("ignore")
        self.assertEqual(facts(xarray.decode_cf(ragged(table).assign(time=days))), facts(table))

    def test_polars_pyarrow_and_parquet_with_or_without_gdal_s_driver(self):
        pyarrow, polars = needed("pyarrow"), needed("polars")
        parquet = needed("pyarrow.parquet")
        table = fixes().astype({"id": "Int64"})
        table["id"] += 2**60
        table.loc[500, "id"] = None
        arrow = pyarrow.Table.from_pandas(table)
        parquet.write_table(arrow, "all.parquet")
        polars.from_arrow(arrow).write_ipc("all.feather")
        parquet.write_to_dataset(pyarrow.Table.from_pandas(table.assign(lane=table.index % 2)),
                                 "parts", partition_cols=["lane"])
        geopandas.GeoDataFrame(table[["id", "time"]], crs=4326, geometry=geopandas.points_from_xy(
            table.lon, table.lat)).to_parquet("points.parquet")
        hours = (table.time - table.time[0]).dt.total_seconds() / 3600
        roles = {"t": {"units": "hours since 2020-01-01", "standard_name": "time"},
                 "y": {"standard_name": "latitude"}, "x": {"standard_name": "longitude"},
                 "p": {"cf_role": "trajectory_id"}}
        model = pyarrow.table([hours, table.lat, table.lon, table.id], names=list(roles))
        parquet.write_table(model.cast(pyarrow.schema(
            field.with_metadata(roles[field.name]) for field in model.schema)), "model.parquet")
        Path("cut.parquet").write_bytes(Path("all.parquet").read_bytes()[:-9])
        expected, result = facts(table), driftcover.cluster(table, **QUICK)
        self.assertEqual(expected["dropped"]["no_id"], 1)
        frame = polars.from_arrow(arrow)
        for data in (arrow, frame, frame.lazy()):
            with self.subTest(type(data)), small_slices():
                self.assertEqual(facts(data), expected)
                np.testing.assert_array_equal(result.labels(data, quiet=True),
                                              result.labels(table, quiet=True))
        no_driver = mock.patch("driftcover.job.Job._lacks_driver", return_value=True)
        for way in (nullcontext(), no_driver):
            with way, small_slices():
                for path in ("all.parquet", "all.feather", "parts", "points.parquet",
                             "model.parquet"):
                    with self.subTest(path):
                        self.assertEqual(facts(path), expected)
                self.assertRaisesRegex(driftcover.Error, "cut.parquet", facts, "cut.parquet")

    def test_the_matrix_of_connect_is_a_plain_count_in_every_form_of_result(self):
        table = fixes()
        places = {"west": box(-90, 20, -78, 28), "it's é": box(-70, 40, -66, 42),
                  "east": box(-56, 40, -40, 42), "empty": box(0, 0, 1, 1)}
        points = geopandas.GeoSeries(geopandas.points_from_xy(table.lon, table.lat))
        first = pandas.DataFrame({name: table.time[points.within(place)].groupby(table.id).min()
                                  for name, place in places.items()})
        counts = pandas.DataFrame({to: {name: (first[name] < first[to]).sum() for name in places}
                                   for to in places}, dtype=float)
        counts.loc["empty"] = np.nan
        self.assertEqual(list(counts.loc["west"]), [0, 4, 4, 0])
        for output in (None, "links.gpkg", "links.shp"):
            made = driftcover.connect(table, from_=places, output=output, quiet=True)
            for result in [made] + [driftcover.open(output) for _ in filter(None, [output])]:
                self.assertEqual(result.layers, ["links", "regions"])
                assert_frame_equal(result.matrix("arrived"), counts, check_names=False,
                                   check_index_type=False, check_column_type=False)
                np.testing.assert_array_equal(result.matrix() > 0, counts > 0)
                np.testing.assert_array_equal(result.matrix("est_p50").notna(), counts > 0)
                self.assertIn("<svg", result._repr_svg_())
                self.assertRaisesRegex(AttributeError, "no centers.*links", getattr, result,
                                       "centers")
        self.assertRaisesRegex(driftcover.Error, "'shares'", made.matrix, "shares")
        none = driftcover.connect(table, from_=[places["east"].bounds, (0, 0, 1, 1)],
                                  to=places["west"], quiet=True)
        np.testing.assert_array_equal(none.matrix(), [[0], [np.nan]])

    def test_currents_of_a_model_and_of_drifters_are_compared(self):
        flows = {"model": 0.35, "real": 0.5}
        data = {"model": jet(0.35).to_xarray(), "real": jet(0.5)}
        made = driftcover.cluster(data, currents=True, by="input", radius=50, quiet=True,
                                  output="jets", format="shapefile")
        result = driftcover.open("jets")
        self.assertEqual((result.summary["groups"], result.summary["currents"]), (list(flows), 2))
        self.assertIs(type(result.groups), pandas.DataFrame)
        self.assertEqual(len(result.junctions), 0)
        self.assertTrue(made.centers.differs.all())
        for layer in (result.currents, result.groups):
            np.testing.assert_allclose(layer.groupby("group_name").flow_ms.median()[list(flows)],
                                       list(flows.values()), rtol=0.05)
        labels = result.labels({"real": data["real"]}, quiet=True)
        self.assertGreater((labels > 0).mean(), 0.5)
        self.assertEqual(labels.name, "center_id")
        self.assertRaisesRegex(driftcover.Error, "model", result.labels, data["real"], quiet=True)
        listed = driftcover.cluster(data.values(), currents=True, by="input", radius=50, quiet=True)
        self.assertEqual(set(listed.groups.group_name), {"input 1", "input 2"})
        self.assertEqual(listed.layers, result.layers)

    def test_a_dict_names_its_inputs_and_other_paths_stay_relative(self):
        table = fixes()
        table[:240].to_csv("first.csv", index=False)
        Path("ids.txt").write_text("".join(f"{name}\n" for name in table.id.unique()[1:]))
        geopandas.GeoSeries([box(-90, 20, -40, 50)], crs=4326).to_file("all.gpkg")
        data = {"a é": "first.csv", "b": table[240:480], "-c": table[480:].to_xarray()}
        result = driftcover.cluster(data, ids="@ids.txt", from_="all.gpkg", **QUICK)
        self.assertEqual(result.summary["drifters"], DRIFTERS - 1)
        self.assertEqual(sorted(result.run["input"]), sorted(data))
        self.assertEqual(facts(list(data.values())), facts(table))
        self.assertRaisesRegex(driftcover.Error, "cannot be called 'a/b'", facts, {"a/b": table})
        self.assertRaisesRegex(TypeError, "not Series", facts, table.lat)

    def test_counts_that_only_their_sum_reveals(self):
        summary = driftcover.info(ragged(fixes()).rename(rowsize="how_many"), quiet=True)
        self.assertEqual((summary["drifters"], summary["fixes"]), (DRIFTERS, DRIFTERS * FIXES))

    def test_errors_warnings_and_help_are_the_program_s(self):
        with self.assertRaisesRegex(driftcover.Error, "Did you mean --radius"):
            driftcover.cluster("tracks.nc", radios=3)
        with self.assertRaisesRegex(driftcover.Error, "^the DataFrame has no variable of lat"):
            driftcover.info(fixes().drop(columns="lat"))
        with self.assertRaisesRegex(driftcover.Error, "cannot be read as a result"):
            driftcover.open("absent.gpkg")
        with self.assertWarnsRegex(driftcover.DataWarning, "the DataFrame: .* 1970") as caught:
            driftcover.info(fixes().drop(columns="time").assign(**{"time (s)": range(720)}))
        self.assertEqual(caught.filename, __file__)
        self.assertIn("max_edges : N\n    edges that a center may have", driftcover.cluster.__doc__)
        with mock.patch.dict(os.environ, DRIFTCOVER="absent"):
            self.assertRaisesRegex(driftcover.Error, "make install", driftcover.info, "tracks.nc")

    def test_progress_is_heard_with_many_files_open(self):
        program = driftcover.program
        most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        if 0 <= most < 2048:
            self.skipTest("this machine lets no process open 2,048 files")
        resource.setrlimit(resource.RLIMIT_NOFILE, (2048, most))
        for _ in range(1100):
            self.addCleanup(os.close, os.open(os.devnull, os.O_RDONLY))
        listener = mock.Mock(**{"cancelled.side_effect": lambda: listener.progress.called})
        with self.assertRaisesRegex(driftcover.Error, "cancelled"):
            program.run(PROGRAM, "simulate", ["--drifters=100000", "-o", "long.nc"], listener)
        stage, percent, state = listener.progress.call_args[0]
        self.assertEqual((stage, state.partition("%")[0]), ("simulating", str(percent)))

    def test_an_interrupt_stops_the_program(self):
        os.mkfifo("endless.csv")
        pipes = []

        def interrupt_once_it_reads():
            pipes.append(os.open("endless.csv", os.O_WRONLY))
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=interrupt_once_it_reads, daemon=True).start()
        self.assertRaises(KeyboardInterrupt, driftcover.cluster, "endless.csv", output="never.gpkg")
        self.assertRaises(BrokenPipeError, os.write, pipes[0], b"x")
        os.close(pipes[0])
        self.assertEqual([name for name in os.listdir() if "never" in name or name[0] == "."], [])

    def test_the_examples_of_the_docs_run(self):
        ragged(fixes()).to_netcdf("gdp.nc")
        jet(0.5).to_xarray().to_netcdf("model.nc")
        names, log = {}, StringIO()
        for page in ("README.md", "docs/python.md"):
            for example in re.findall(r"```python\n(.*?)```", (TOP / page).read_text(), re.DOTALL):
                with redirect_stdout(StringIO()), redirect_stderr(log):
                    exec(example, names)
        self.assertIn("driftcover: copying", log.getvalue())
        self.assertGreater(len(names["temperature"]), 1)
        self.assertEqual(names["trips"].summary["journeys"]["destinations"][0]["arrived"], DRIFTERS)
        self.assertEqual(names["shares"].loc["Florida", "north"], 1)
        self.assertGreater(len(names["followers"]), 0)
        self.assertEqual(list(names["flows"].columns), ["model", "real"])
        self.assertEqual(len(names["winter"].centers), len(names["earlier"].centers))

    def test_pip_installs_the_same_files_which_find_the_program_on_the_path(self):
        for module in ("pip", "setuptools", "wheel"):
            if not importlib.util.find_spec(module):
                self.skipTest(f"Python's module {module} is missing")
        if int(importlib.metadata.version("setuptools").split(".")[0]) < 61:
            self.skipTest("setuptools 61, which pyproject.toml requires, is missing")
        source = copytree(TOP / "src/python", "source", copy_function=lambda old, new:
                          Path(new).write_bytes(Path(old).read_bytes()))
        for folder in (source, f"{source}/driftcover"):
            os.chmod(folder, 0o755)
        subprocess.run([sys.executable, "-m", "pip", "-q", "--disable-pip-version-check", "install",
                        "--no-index", "--no-deps", "--no-compile", "--no-build-isolation",
                        "--target=target", "./source"], check=True)
        self.assertEqual({*os.listdir("target/driftcover"), "driftcover"},
                         set(os.listdir(site / "driftcover")) - {"__pycache__"})
        answer = subprocess.check_output(
            [sys.executable, "-c", "import driftcover, importlib.metadata as m, json; "
             "print(json.dumps([driftcover.program.find(), m.version('driftcover')]))"],
            env={**os.environ, "PYTHONPATH": "target", "PATH": str(Path(PROGRAM).parent)})
        version = subprocess.check_output([PROGRAM, "--version"], text=True).split()[1]
        self.assertEqual(json.loads(answer), [PROGRAM, version])
        self.assertEqual(driftcover.__version__, version)
