"""Forecasts and targets as an engineer reads them: in percent, with the notes said once."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from flows.cli.output import Format, print_lines, print_rows
from gridgrowth.forecasting.options import STATUSES
from gridgrowth.series import series_label
from gridgrowth.vocabulary.units import UNITS
from reports.numbers import Number, amounts, odds, percent
from reports.rows import records

Row = dict[str, Any]

MOST_TARGETS_IN_SENTENCES = 5


def print_forecasts(found: pd.DataFrame) -> None:
    level = _share(found["level"].iloc[0])
    headings = ["Series", "Model", "Year", "Forecast", f"{level} interval"]
    rows, lines, previous = records(found), [], None
    for row in rows:
        value, lower, upper = _amounts(row, "value", "lower", "upper", observed=False)
        label = "" if row["series_id"] == previous else series_label(row)
        lines.append([label, row["model"], row["year"], value, lower and f"{lower} to {upper}"])
        previous = row["series_id"]
    _print_with_notes(headings, lines, rows)


def print_targets(found: pd.DataFrame) -> None:
    rows = records(found)
    if len(rows) <= MOST_TARGETS_IN_SENTENCES:
        print_lines("\n\n".join("\n  ".join(_sentences(row)) for row in rows).split("\n"))
        return
    headings = ["Series", "Latest", "By", "Goal", "Odds", "Status", "Likely in"]
    headings += ["Needed a year", "Achieved a year", "Attainable"]
    _print_with_notes(headings, [_target_cells(row) for row in rows], rows)


def _target_cells(row: Row) -> list[Any]:
    last, goal = _amounts(row, "last_value", "goal")
    (attainable,) = _amounts(row, "attainable", observed=False)
    return [
        series_label(row),
        last and f"{last} ({row['origin_year']})",
        row["year"],
        goal,
        _in_percent(odds(row["probability"])),
        row["status"] and STATUSES[row["status"]].en,
        row["likely_year"],
        _in_percent(percent(row["needed_improvement"], 1)),
        _in_percent(percent(row["achieved_improvement"], 1)),
        attainable and f"{attainable} at {_share(row['confidence'])}",
    ]


def _sentences(row: Row) -> Iterator[str]:
    last, goal = _amounts(row, "last_value", "goal")
    yield f"{series_label(row)}: {last} in {row['origin_year']}"
    if row["status"]:
        verdict = f"{goal} or better in {row['year']}: {STATUSES[row['status']].en.lower()}"
        chance = _in_percent(odds(row["probability"]))
        yield verdict + ("." if row["status"] in ("met", "missed") else f", with odds of {chance}.")
    if row["likely_year"]:
        yield f"The first year with even odds or better is {row['likely_year']}."
    if (needed := row["needed_improvement"]) is not None and needed > 0:
        yield f"It needs an improvement of {needed:.1%} a year."
    if (achieved := row["achieved_improvement"]) is not None:
        trend = "worsened" if achieved < 0 else "improved"
        yield f"The series has {trend} by {abs(achieved):.1%} a year."
    (attainable,) = _amounts(row, "attainable", observed=False)
    if attainable:
        confidence = _share(row["confidence"])
        yield f"A target of {attainable} for {row['year']} can be met with {confidence} confidence."
    if row["note"]:
        yield row["note"]


def _print_with_notes(headings: list[str], lines: list[list[Any]], rows: Sequence[Row]) -> None:
    """Columns that are empty throughout are left out."""
    distinct = dict.fromkeys(row["note"] for row in rows if row["note"])
    marks = {note: f"[{number}]" for number, note in enumerate(distinct, 1)}
    table = [[*line, marks.get(row["note"])] for line, row in zip(lines, rows, strict=True)]
    used = [at for at, column in enumerate(zip(*table, strict=True)) if any(column)]
    names = [[*headings, "Note"][at] for at in used]
    print_rows(names, ([line[at] for at in used] for line in table), Format.table)
    if marks:
        print_lines(["", *(f"{mark} {note}" for note, mark in marks.items())])


def _amounts(row: Row, *names: str, observed: bool = True) -> list[str]:
    unit = {"fraction": "%", "count": ""}.get(row["unit"], f" {UNITS[row['unit']].en}")
    numbers = amounts(row["indicator"], [row[name] for name in names], observed)
    return [number.text + unit if number else "" for number in numbers]


def _in_percent(number: Number | None) -> str:
    return f"{number.text}%" if number else ""


def _share(share: float) -> str:
    return f"{share * 100:g}%"
