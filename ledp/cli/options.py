"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

RunArgument = Annotated[
    Path, typer.Argument(metavar="RUN", help="A run folder or a transcript file.")
]
ScenarioArgument = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A scenario file, or the name of a bundled one.")
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON value.")]
All = Annotated[bool, typer.Option("--all", help="Print every row of a long table.")]
Plugins = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE.py", help="Load your own protocols and statistics."),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY.PATH=VALUE", help="Change one key of the scenario."),
]
Seed = Annotated[int | None, typer.Option(metavar="N", help="Reproducible, and so not private.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="The Dask scheduler of a cluster to use.")
]

EXIT_STATUS = {"pass": 0, "fail": 1, "undetermined": 3}


def load_plugins(paths: list[Path] | None) -> None:
    from ledp.model.catalog import load_plugin

    for path in paths or []:
        load_plugin(path)
