"""Writes a project's layers as files for the program, since a scratch layer has none."""
from __future__ import annotations

import csv
from pathlib import Path
from typing import Any, Iterator

from qgis.core import (NULL, QgsCoordinateReferenceSystem, QgsFeature, QgsFeatureRequest,
                       QgsFields, QgsProcessingException, QgsProcessingFeatureSource,
                       QgsVectorFileWriter, QgsVectorLayer)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

LON, LAT = "longitude of point", "latitude of point"
WGS84 = QgsCoordinateReferenceSystem("EPSG:4326")


def _features(source: Any, request: QgsFeatureRequest, feedback: Any) -> Iterator[QgsFeature]:
    feedback.setProgressText(f"copying {source.sourceName()}")
    total = max(source.featureCount(), 1)
    # A route that crosses itself is not valid for QGIS, but is for the program.
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    for number, feature in enumerate(source.getFeatures(request, unchecked)):
        if feedback.isCanceled():
            raise QgsProcessingException("cancelled")
        feedback.setProgress(100 * number // total)
        yield feature


def _text(value: Any) -> str:
    if isinstance(value, (QDateTime, QDate, QTime)):
        # QGIS calls a time with no zone local. It is written with none, and so read as UTC.
        return str(value.toString(Qt.DateFormat.ISODateWithMs))
    return "" if value is None or value == NULL else str(value)


def write_points(source: Any, path: Path, context: Any, feedback: Any) -> None:
    """With all fields, among which the program finds the id and the time."""
    request = QgsFeatureRequest()
    if source.sourceCrs().isValid():
        request.setDestinationCrs(WGS84, context.transformContext())
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        table.writerow([LON, LAT, *source.fields().names()])
        for feature in _features(source, request, feedback):
            geometry = feature.geometry()
            places: list[Any] = [(point.x(), point.y()) for point in geometry.vertices()]
            # A row with no position is still written, so that the program counts it.
            for place in places or [("", "")]:
                table.writerow([*place, *map(_text, feature.attributes())])


def write_shapes(source: Any, path: Path, context: Any, feedback: Any) -> None:
    """In their own CRS, which says where the edges run, and with the fields that name them."""
    names = {name.lower(): name for name in source.fields().names()}
    kept = ["name", "center_id"] if "center_id" in names else ["name"]
    # Made from a URI, since the type that QgsField takes differs between Qt 5 and 6.
    fields = QgsFields(QgsVectorLayer("None?" + "&".join(f"field={name}:string" for name in kept),
                                      "", "memory").fields())
    crs = source.sourceCrs() if source.sourceCrs().isValid() else WGS84
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = "GPKG"
    writer = QgsVectorFileWriter.create(str(path), fields, source.wkbType(), crs,
                                        context.transformContext(), options)
    for feature in _features(source, QgsFeatureRequest(), feedback):
        texts = [_text(feature[names[name]]) if name in names else "" for name in kept]
        copy = QgsFeature(fields)
        copy.setGeometry(feature.geometry())
        copy.setAttributes([texts[0] or f"{source.sourceName()} {feature.id()}", *texts[1:]])
        if not writer.addFeature(copy):
            raise QgsProcessingException(f"cannot copy {source.sourceName()} to {path}: "
                                         f"{writer.errorMessage()}")
    del writer  # closes the file
