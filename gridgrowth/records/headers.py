"""Finding a contract's columns in a sheet, by header and never by position."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import pandera.pandas as pa

from gridgrowth.errors import UsageError, choices_hint
from gridgrowth.records.cells import SCALES, fold_spaces
from gridgrowth.vocabulary.terms import fold

# What is left of `thousand $ a year` or 万元/年 is its scale.
_MONEY = re.compile(
    r"[$€£¥]|us(?=\$)|usd|eur(?:os?)?|gbp|cny|rmb|yuan|dollars?|^in|(?:/|per|a)(?:year|yr)$|/[年a]$"
)
_BRACKETED = re.compile(r"(.+?) ?[(\[](?:in )?(.*)[)\]]")
_SUFFIXED = re.compile(r"(.+?)[ _/]+(?:in[ _])?([^ _/]+)")
_UNITS = {*SCALES["duration"], *SCALES["power"], *SCALES["share"], "utc"}


@dataclass(frozen=True)
class Header:
    column: int
    text: str
    unit: str


def match_headers(
    rows: Iterable[Sequence[str]], contract: pa.DataFrameSchema, chosen: Mapping[str, str]
) -> list[dict[str, list[Header]]]:
    """For each row, the headers that could be each column. `chosen` settles some: name -> header.

    A column of dates beside a column `start` of clock times is `start_date`.
    """
    spellings = _spellings(contract)
    for name in chosen.keys() - spellings.keys():
        hint = choices_hint(name, spellings)
        raise UsageError(f"{name!r} is no column of {contract.name}. {hint}")
    settled = {fold(header): name for name, header in chosen.items()}
    usual = {name: known for name, known in spellings.items() if name not in chosen}

    @cache
    def name_and_unit(text: str) -> tuple[str | None, str]:
        stem, unit = _stem_and_unit(text)
        whole = fold(text)
        forms = {whole, fold(stem)}
        names = (
            name
            for name, known in usual.items()
            if known & forms
            # 停电时间 is when the power went off, but 停电时间(小时) is for how long.
            and not (kind_of_column(contract, name) == "time" and unit in SCALES["duration"])
        )
        return settled.get(whole) or next(names, None), unit

    def match(row: Sequence[str]) -> dict[str, list[Header]]:
        found: dict[str, list[Header]] = {}
        for column, text in enumerate(row):
            name, unit = name_and_unit(text) if text.strip("0123456789.") else (None, "")
            if name:
                found.setdefault(name, []).append(Header(column, text, unit))
        for name in ("start", "end"):
            if name not in found and f"{name}_date" in found:
                found[name] = found.pop(f"{name}_date")
        return found

    return list(map(match, rows))


def kind_of_column(contract: pa.DataFrameSchema, name: str) -> str:
    return contract.columns[name.removesuffix("_date")].metadata["kind"]


def missing_columns(found: Mapping[str, object], contract: pa.DataFrameSchema) -> list[str]:
    return [
        name for name, column in contract.columns.items() if column.required and name not in found
    ]


def _spellings(contract: pa.DataFrameSchema) -> dict[str, set[str]]:
    known = {}
    for name, column in contract.columns.items():
        known[name] = {fold(text) for text in (name, *column.metadata["spellings"])}
        if days := column.metadata["day_spellings"]:
            known[f"{name}_date"] = set(map(fold, days))
    return known


def _stem_and_unit(header: str) -> tuple[str, str]:
    """`Duration (min)` and `duration_min` give ("duration", "min"). `Hours` is its own unit."""
    text = fold_spaces(header)
    if found := _BRACKETED.fullmatch(text):
        return found[1], _MONEY.sub("", fold(found[2]))
    if (found := _SUFFIXED.fullmatch(text)) and found[2] in _UNITS:
        return found[1], found[2]
    return text, text if text in _UNITS else ""
