"""A Processing provider that runs the driftcover program."""
from typing import Any


def classFactory(iface: Any) -> Any:
    from .provider import Plugin

    return Plugin()
