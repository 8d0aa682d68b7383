"""Writes a Dataset or a DataFrame as a NetCDF file for the program.

The file declares every variable, so that the program chooses among them by its own rules. Only
those that it chooses are then read and written, a slice at a time.
"""
from __future__ import annotations

import contextlib
import itertools
import re
from pathlib import Path
from typing import Any, Callable, Iterable, NamedTuple

import netCDF4
import numpy as np

from .program import Error

SLICE_VALUES = 1 << 20
CHUNK_VALUES = 1 << 18
SINCE_1970 = "seconds since 1970-01-01"


class Variable(NamedTuple):
    dims: tuple[str, ...]
    shape: tuple[int, ...]
    attrs: dict[str, Any]
    sample: Any  # at most one value, which shows the type
    read: Callable[[tuple[slice, ...]], Any]


def _of_array(array: Any) -> Variable:
    def read(part: tuple[slice, ...]) -> Any:
        values = array[part].values
        # Text that xarray has joined is text, however short. Other characters stay characters.
        return values.astype(object) if "char_dim_name" in array.encoding else values

    is_text = "char_dim_name" in array.encoding
    must_look = array.dtype == object and not is_text
    sample = (read((slice(1),) * array.ndim) if must_look
              else np.empty(0, object if is_text else array.dtype))
    return Variable(tuple(map(str, array.dims)), array.shape, array.attrs, sample, read)


def _of_column(name: str, column: Any) -> Variable:
    def read(part: tuple[slice, ...]) -> Any:
        values = column.iloc[part[0]]
        if getattr(values.dtype, "tz", None):
            return values.dt.tz_convert(None).to_numpy()
        if isinstance(values.dtype, np.dtype) and values.dtype != object:
            return values.to_numpy()
        # Ids may be too long for a float, so whole numbers that can be missing go as text.
        if values.dtype.kind in "fb":
            return values.to_numpy(float, na_value=np.nan)
        return values.astype(object).where(values.notna(), None).to_numpy(object)

    units = re.search(r"[(\[](.*)[)\]]", name)
    return Variable(("obs",), column.shape, {"units": units[1]} if units else {},
                    read((slice(1),)), read)


def _of_frame(frame: Any) -> Iterable[tuple[str, Variable]]:
    levels = [(name, frame.index.get_level_values(name).to_series())
              for name in frame.index.names if name is not None]
    for name, column in itertools.chain(levels, frame.items()):
        if column.dtype.name != "geometry":
            yield str(name), _of_column(str(name), column)
    points: Any = getattr(frame, "geometry", None)
    if hasattr(points, "crs"):
        if not points.geom_type.dropna().eq("Point").all():
            raise Error("the GeoDataFrame has lines or polygons. Give it a point for each fix")
        points = points.to_crs("EPSG:4326") if points.crs else points
        for name, column in (("longitude", points.x), ("latitude", points.y)):
            yield name, _of_column(name, column)._replace(attrs={"standard_name": name})


def _as_text(value: Any) -> str:
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, float) and not value % 1:
        return str(int(value))
    return "" if value is None or value != value else str(value)


def _encode(values: Any, sample: Any) -> tuple[Any, dict[str, str]]:
    """The values in a type that NetCDF has, and the attributes which that needs."""
    kind = values.dtype.kind
    calendar = getattr(next(iter(sample.flat), None), "calendar", None)
    if kind == "M":
        return (values - np.datetime64(0, "s")) / np.timedelta64(1, "s"), {"units": SINCE_1970}
    if kind == "m":
        return values / np.timedelta64(1, "s"), {"units": "seconds"}
    if calendar:  # a model's dates, from cftime
        seconds = np.asarray(netCDF4.date2num(values, SINCE_1970, calendar), np.float64)
        return seconds, {"units": SINCE_1970, "calendar": calendar}
    if kind == "b":
        return values.astype("i1"), {}
    if kind in "iu" or values.dtype in ("f4", "S1"):
        return values.astype(values.dtype.newbyteorder("="), copy=False), {}
    if kind == "f":
        return values.astype("f8", copy=False), {}
    return np.array([_as_text(value) for value in values.flat], object).reshape(values.shape), {}


def _block(shape: tuple[int, ...], most: int) -> list[int]:
    """The shape of a run of at most that many consecutive values."""
    block: list[int] = []
    for length in reversed(shape):
        block.insert(0, max(1, min(length, most)))
        most //= max(length, 1)
    return block


def _set_attributes(target: Any, attrs: dict[str, Any]) -> None:
    for name, value in attrs.items():
        with contextlib.suppress(TypeError, ValueError, AttributeError):  # NetCDF cannot hold it
            target.setncattr(name, value)


def _declare(file: Any, name: str, variable: Variable) -> None:
    sample, needed = _encode(variable.sample, variable.sample)
    for dim, length in zip(variable.dims, variable.shape):
        if dim not in file.dimensions:
            file.createDimension(dim, length)
    attrs = {**variable.attrs, **needed}
    is_text = sample.dtype == object
    fill = attrs.pop("_FillValue", None)
    target = file.createVariable(name, str if is_text else sample.dtype, variable.dims,
                                 fill_value=None if is_text else fill,
                                 chunksizes=_block(variable.shape, CHUNK_VALUES) or None)
    _set_attributes(target, attrs)


def _fill(path: Path, variables: dict[str, Variable], progress: Callable[[float], None]) -> None:
    total, done = sum(int(np.prod(variable.shape)) for variable in variables.values()), 0
    with netCDF4.Dataset(path, "a") as file:
        file.set_auto_maskandscale(False)
        file.set_auto_chartostring(False)
        for name, variable in variables.items():
            file[name].set_var_chunk_cache(0)  # whole chunks are written, each once
            axes = [[slice(start, min(start + step, length)) for start in range(0, length, step)]
                    for length, step in zip(variable.shape, _block(variable.shape, SLICE_VALUES))]
            for part in itertools.product(*axes):
                values = np.asarray(_encode(variable.read(part), variable.sample)[0])
                file[name][part or ...] = values
                done += values.size
                progress(done / total)


def write(data: Any, path: Path, ask: Callable[[], Iterable[str]],
          progress: Callable[[float], None]) -> None:
    """`ask` tells which variables of the file at `path` the program would read."""
    found = (((str(name), _of_array(array)) for name, array in data.variables.items())
             if hasattr(data, "data_vars") else _of_frame(data))
    # A name in NetCDF starts with a letter or a digit, and has no slash or control character.
    variables = {re.sub(r"^\W+|[/\x00-\x1f\x7f]", "", name).strip() or "_": variable
                 for name, variable in found}
    with netCDF4.Dataset(path, "w") as file:
        _set_attributes(file, data.attrs)
        for name, variable in variables.items():
            _declare(file, name, variable)
    try:
        needed = ask()
    except Error:
        # Counts with no usual name are known by their sum, so the program must see those first.
        longest = max((max(v.shape, default=0) for v in variables.values()), default=0)
        _fill(path, {name: v for name, v in variables.items() if len(v.shape) == 1
                     and v.shape[0] < longest and v.sample.dtype.kind in "iuf"}, progress)
        needed = ask()
    _fill(path, {name: variables[name] for name in needed}, progress)
