"""The plugin, its provider, and the setting for the program's path."""
from __future__ import annotations

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsApplication, QgsProcessingProvider, QgsProject

from .algorithms import PROGRAM_SETTING, TASKS, Algorithm
from .group import link_selections


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "driftcover"

    def name(self) -> str:
        return "driftcover"

    def load(self) -> bool:
        ProcessingConfig.settingIcons[self.name()] = self.icon()
        ProcessingConfig.addSetting(Setting(
            self.name(), PROGRAM_SETTING, "Path of the program (empty: search the PATH)", "",
            valuetype=Setting.FILE))
        ProcessingConfig.readSettings()
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        ProcessingConfig.removeSetting(PROGRAM_SETTING)

    def loadAlgorithms(self) -> None:
        for task in TASKS:
            self.addAlgorithm(Algorithm(task))


class Plugin:
    def __init__(self) -> None:
        self.provider: Provider | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)
            QgsProject.instance().relationManager().relationsLoaded.connect(self.relink)

    def initGui(self) -> None:
        self.initProcessing()

    def relink(self) -> None:
        """A saved project keeps its relations, but not what follows a selection."""
        for relation in QgsProject.instance().relationManager().relations().values():
            link_selections(relation)

    def unload(self) -> None:
        if self.provider is not None:
            QgsProject.instance().relationManager().relationsLoaded.disconnect(self.relink)
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None
