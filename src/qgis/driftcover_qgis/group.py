"""Adds a result to a project."""
from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProject, QgsRelation, QgsRelationContext, QgsVectorLayer

TOP_DOWN = ("centers", "journeys", "subtrajectories", "uncovered", "regions")
RELATION = "driftcover_"


def link_selections(relation: QgsRelation) -> None:
    """Selecting centers selects their subtrajectories."""
    if not (relation.id().startswith(RELATION) and relation.isValid()):
        return
    centers = relation.referencedLayer()

    def follow() -> None:
        ids = ", ".join(str(int(center["center_id"])) for center in centers.getSelectedFeatures()
                        if center["center_id"])
        pieces = relation.referencingLayer()  # None once it has been removed
        if pieces is not None:
            pieces.selectByExpression(f"center_id IN ({ids or 0})")

    centers.selectionChanged.connect(follow)


def add_result(project: QgsProject, path: str, title: str, has_journeys: bool) -> None:
    group = project.layerTreeRoot().insertGroup(0, f"{title}: {Path(path).stem}")
    options = QgsVectorLayer.LayerOptions(project.transformContext(), False)
    layers = {}
    for name in TOP_DOWN:
        if name in ("journeys", "regions") and not has_journeys:
            continue
        layer = QgsVectorLayer(f"{path}|layername={name}", name, "ogr", options)
        if layer.featureCount() != 0 or name in ("centers", "subtrajectories"):
            # A second step, since the constructor would switch the style's time off again.
            layer.loadDefaultStyle()
            layers[name] = project.addMapLayer(layer, False)
            group.addLayer(layer)
    # With it, the form of a center lists its subtrajectories.
    relation = QgsRelation(QgsRelationContext(project))
    relation.setId(RELATION + layers["centers"].id())
    relation.setName("subtrajectories")
    relation.setReferencedLayer(layers["centers"].id())
    relation.setReferencingLayer(layers["subtrajectories"].id())
    relation.addFieldPair("center_id", "center_id")
    project.relationManager().addRelation(relation)
    link_selections(relation)
