"""What tables and plots call a cell: just enough of its settings to tell it from the others."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from ledp.experiments.sweep.grid import Cell
from ledp.experiments.sweep.worker import Row

DottedSettings: TypeAlias = dict[str, Any]

_ALWAYS_SHOWN = {
    "protocol.name": "protocol",
    "protocol.preset": "preset",
    "privacy.epsilon": "epsilon",
    "privacy.delta": "delta",
}


@dataclass(frozen=True)
class CellLabel:
    graph: str  # a plot's panel
    series: str  # a line in that panel
    epsilon: float  # a point on that line
    columns: Row  # the same, as columns of a table


def label_cells(cells: Sequence[Cell]) -> list[CellLabel]:
    settings = [cell.settings() for cell in cells]
    of_graphs = [{k: v for k, v in each.items() if k.startswith("graph.")} for each in settings]
    of_series = [
        {k: v for k, v in each.items() if k not in graph and k != "privacy.epsilon"}
        for each, graph in zip(settings, of_graphs, strict=True)
    ]
    varied = _varied(of_series)
    presets = ["protocol.preset"] if "protocol.preset" in varied else []
    series, _ = _told_apart([cell.protocol.name for cell in cells], of_series, presets)
    graphs, telling = _told_apart([cell.source.name for cell in cells], of_graphs)
    others = [*telling, *(key for key in varied if key not in _ALWAYS_SHOWN)]
    labels = []
    for graph, line, each in zip(graphs, series, settings, strict=True):
        columns: Row = {"graph": graph} | {name: each[key] for key, name in _ALWAYS_SHOWN.items()}
        columns |= {key: _plain(each.get(key)) for key in others}
        labels.append(CellLabel(graph, line, each["privacy.epsilon"], columns))
    return labels


def _varied(settings: Sequence[DottedSettings]) -> list[str]:
    keys = dict.fromkeys(key for each in settings for key in each)
    return [key for key in keys if any(s.get(key) != settings[0].get(key) for s in settings)]


def _told_apart(
    names: list[str], settings: list[DottedSettings], always: Sequence[str] = ()
) -> tuple[list[str], list[str]]:
    """Each name with the settings that differ among its namesakes; and all the keys so used."""
    namesakes: dict[str, list[DottedSettings]] = {}
    for name, each in zip(names, settings, strict=True):
        namesakes.setdefault(name, []).append(each)
    keys = {name: dict.fromkeys([*always, *_varied(group)]) for name, group in namesakes.items()}
    labels = []
    for name, each in zip(names, settings, strict=True):
        details = ", ".join(_detail(key, each[key]) for key in keys[name] if key in each)
        labels.append(f"{name} ({details})" if details else name)
    return labels, list(dict.fromkeys(key for used in keys.values() for key in used))


def _detail(key: str, value: Any) -> str:
    if key == "protocol.preset":
        return str(value)
    short = key.removeprefix("protocol.").removeprefix("graph.").removeprefix("generate.")
    return f"{'δ' if key == 'privacy.delta' else short}={_plain(value)}"


def _plain(value: Any) -> str | int | float | None:
    if isinstance(value, bool):
        return str(value).lower()
    return value if isinstance(value, str | int | float | None) else str(value)
