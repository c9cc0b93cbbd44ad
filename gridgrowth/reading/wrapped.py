"""Lines with no values among the rows of a table: in pasted text, names that were wrapped."""

import re

import numpy as np

from gridgrowth.errors import refusal
from gridgrowth.reading import words
from gridgrowth.reading.context import Setting, listed
from gridgrowth.reading.grid import cell_text
from gridgrowth.reading.labels import Labels
from gridgrowth.reading.numbers import tidy

_UNFINISHED = re.compile(r"(?:\b(?:and|of|de)|[&,、-])$")


def settle_lone_lines(lines: dict[int, str], labels: list[Labels], setting: Setting) -> None:
    """Join them to the names that they are part of, or say that they are left out."""
    table = setting.table
    names = next((e for e in labels if e.role in ("entity", "asset", "scope")), None)
    choice = setting.job.stated.options.get("wrapped")
    if not names or table.sheet.grid.delimiter != " " or choice == "no":
        if lines:
            shown = listed([f"{row + 1} ({text})" for row, text in lines.items()])
            tell = setting.explain if choice == "no" else setting.warn
            tell(f"row {shown} is left out: it has no values, and is not understood.")
        return
    if choice == "end":
        lines = lines | _line_after_last_row(setting)
    unsure = [row for row, text in lines.items() if not _UNFINISHED.search(text)]
    if unsure and not choice:
        raise refusal(
            setting.job.file,
            f"line {unsure[0] + 1} ({lines[unsure[0]]!r}) has no values, "
            "and may be part of a name that is wrapped over two lines.",
            "Pass --set wrapped=start if such lines start the name below them, "
            "--set wrapped=end if they end the name above, or --set wrapped=no to leave them out.",
        )
    for row in sorted(lines, reverse=choice != "end"):
        _join(row, lines[row], choice == "end", names, setting)


def _line_after_last_row(setting: Setting) -> dict[int, str]:
    sheet, row = setting.table.sheet, int(setting.table.body[-1]) + 1
    text = " ".join(sheet.texts(row)) if row < len(sheet.kinds) else ""
    prose = words.NOTE.match(tidy(text)) or words.PAGE_BREAK.fullmatch(tidy(text))
    return {row: text} if text and not prose and text in setting.table.notes else {}


def _join(row: int, text: str, ends: bool, names: Labels, setting: Setting) -> None:
    at = int(np.searchsorted(setting.table.body, row)) - ends
    if not 0 <= at < len(names.codes):
        setting.warn(f"row {row + 1} ({text}) is left out: there is no name to join it to.")
        return
    own = cell_text(names.cells[names.codes[at]])
    name = f"{own} {text}" if ends else f"{text} {own}"
    names.codes[at] = len(names.cells)
    names.cells.append(name)
    names.facts = []
    setting.explain(f"line {row + 1} is part of a name: {name}.")
