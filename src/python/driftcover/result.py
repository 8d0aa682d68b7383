"""A result of `cluster`."""
from __future__ import annotations

import contextlib
import csv
import json
import os
import shutil
import sqlite3
import tempfile
import weakref
from functools import cached_property
from pathlib import Path
from typing import Any, Iterator

from .job import Job, is_in_memory
from .program import Error


class Result:
    """Its layers are GeoDataFrames, each read when it is first used.

    `summary` is the program's JSON, `run` tells how the result was made, and `path` is its file,
    or None if `output=` was not given.
    """

    def __init__(self, path: Path, summary: dict[str, Any] | None = None,
                 picture: Path | None = None, is_temporary: bool = False) -> None:
        self.path = None if is_temporary else path
        self._picture = {picture.suffix.lower(): picture.read_bytes()} if picture else {}
        try:
            self.run = _read_run(path)
            # An open file outlives its name, so not even a killed kernel leaves one behind.
            self._file = _layer_file(path, "centers").open("rb")
        except (OSError, sqlite3.Error, ValueError, csv.Error) as error:
            raise Error(f"{path} cannot be read as a result ({error}). Name what `cluster` was "
                        "given as its output") from None
        weakref.finalize(self, self._file.close)
        self.summary = summary or _summarize(self.run)

    @contextlib.contextmanager
    def _named(self) -> Iterator[Path]:
        if self.path:
            file = _layer_file(self.path, "centers")
            if not (file.exists() and os.path.samestat(file.stat(), os.fstat(self._file.fileno()))):
                raise Error(f"{self.path} has been replaced or removed. Open it again")
            yield self.path
            return
        with tempfile.TemporaryDirectory(prefix="driftcover-") as folder:
            path = Path(folder, "result.gpkg")
            with path.open("wb") as copy:
                self._file.seek(0)
                shutil.copyfileobj(self._file, copy)
            yield path

    def _read(self, layer: str) -> Any:
        import geopandas

        if layer in ("journeys", "regions") and "journeys" not in self.run:
            raise AttributeError(f"only a run with from_=, to= or max_days= has {layer}")
        with self._named() as path:
            file = _layer_file(path, layer)
            return geopandas.read_file(file, layer=None if file.suffix.lower() == ".shp" else layer)

    centers = cached_property(lambda self: self._read("centers"))
    subtrajectories = cached_property(lambda self: self._read("subtrajectories"))
    uncovered = cached_property(lambda self: self._read("uncovered"))
    journeys = cached_property(lambda self: self._read("journeys"))
    regions = cached_property(lambda self: self._read("regions"))

    def labels(self, data: Any, **keywords: Any) -> Any:
        """The center_id of each fix of the data that was clustered; the lowest, if it has several.

        A row that is on no center, or was dropped or filtered out, gets 0. The answer is a Series
        for a DataFrame, a DataArray for a Dataset, and an array for the path of a NetCDF file.
        """
        import netCDF4

        reading = [f"--{key[len('option_'):]}={value}" for key, value in self.run.items()
                   if key.startswith("option_") and key.endswith(("-var", "_drogue"))]
        with Job("label", keywords) as job, self._named() as path:
            job.names[str(path)] = str(self.path or "the result")
            job.run(data, {"output": job.folder / "labels.nc"}, [str(path)], reading)
            with netCDF4.Dataset(job.folder / "labels.nc") as file:
                file.set_auto_mask(False)
                dims, values = file["center_id"].dimensions, file["center_id"][:]
        if hasattr(data, "data_vars"):
            return data.assign(center_id=(dims, values))["center_id"]
        if is_in_memory(data):
            import pandas

            return pandas.Series(values, data.index, name="center_id")
        return values

    def __repr__(self) -> str:
        return (f"<driftcover.Result: {self.summary['centers']} centers cover "
                f"{self.summary['covered_fraction']:.1%} within {self.summary['radius_km']:g} km>")

    def _repr_png_(self) -> bytes | None:
        return self._picture.get(".png")

    def _repr_svg_(self) -> str | None:
        if self._picture:
            return self._picture.get(".svg", b"").decode() or None
        from shapely.geometry import GeometryCollection

        return str(GeometryCollection(list(self.centers.geometry))._repr_svg_())


def _layer_file(result: Path, layer: str, suffix: str = ".shp") -> Path:
    if result.is_dir():
        return result / f"{layer}{suffix}"
    if result.suffix.lower() == ".shp" and layer != "centers":
        return result.with_name(f"{result.stem}_{layer}{suffix}")
    return result


def _read_run(result: Path) -> dict[str, Any]:
    """The value of each key, or a list of them if it has several."""
    file = _layer_file(result, "run", ".csv")
    if file != result:
        with file.open(encoding="utf-8-sig", errors="replace", newline="") as text:
            rows = [(key, value[value.startswith("'"):]) for key, value in csv.reader(text)][1:]
    else:
        with contextlib.closing(sqlite3.connect(f"{file.as_uri()}?immutable=1", uri=True)) as base:
            base.text_factory = lambda text: text.decode(errors="replace")
            rows = base.execute("SELECT key, value FROM run").fetchall()
    lists: dict[str, list[str]] = {}
    for key, value in rows:
        lists.setdefault(key, []).append(value)
    if lists.get("format_version") != ["1"]:
        raise ValueError("its format is not version 1")
    return {key: values if len(values) > 1 else values[0] for key, values in lists.items()}


def _summarize(run: dict[str, Any]) -> dict[str, Any]:
    """As much of the JSON as a result records."""
    numbers = ("drifters", "tracks", "fixes", "lone_fixes", "radius_km", "max_edges", "centers",
               "subtrajectories", "covered_fraction", "lower_bound")
    return {**{key: json.loads(run.get(key) or "null") for key in numbers},
            "dropped": {key[len("dropped_"):]: int(value) for key, value in run.items()
                        if key.startswith("dropped_")},
            "time_start": run["time_start"], "time_end": run["time_end"],
            "bbox": json.loads(f"[{run['bbox']}]")}
