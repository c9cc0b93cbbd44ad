"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from flows.cli.output import Format
from gridgrowth.errors import UsageError

DEFAULT_WORKSPACE = Path("workspace")

WorkspaceOption = Annotated[
    Path,
    typer.Option(
        "--workspace",
        envvar="GRIDGROWTH_WORKSPACE",
        metavar="DIR",
        help="Folder of the settings, inbox, archive, warehouse and reports.",
    ),
]
FormatOption = Annotated[Format, typer.Option("--format", help="How to print the result.")]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="State what the file does not, such as entity=china or unit=hours. Repeatable.",
    ),
]
LayoutOption = Annotated[
    str | None, typer.Option(metavar="NAME|FILE", help="A built-in layout, or a layout file.")
]
QuarantineOption = Annotated[
    bool, typer.Option("--quarantine", help="Take a file's good cells, and record the bad ones.")
]
LangOption = Annotated[Literal["en", "zh"] | None, typer.Option(help="Language of the report.")]


def parse_stated(pairs: list[str] | None) -> dict[str, str]:
    stated: dict[str, str] = {}
    for pair in pairs or []:
        key, equals, value = (part.strip() for part in pair.partition("="))
        if not equals or not key:
            raise UsageError(f"--set takes KEY=VALUE, such as entity=china, not {pair!r}.")
        if stated.setdefault(key, value) != value:
            raise UsageError(f"--set {key} is given twice, with different values.")
    return stated
