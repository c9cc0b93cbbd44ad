"""The label columns of a table, brought together into what each row is about."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gridgrowth.errors import refusal
from gridgrowth.reading import words
from gridgrowth.reading.columns import LAYOUT_HINT, own_role
from gridgrowth.reading.context import Setting
from gridgrowth.reading.grid import cell_text, column_letters
from gridgrowth.reading.labels import Labels
from gridgrowth.reading.layout import header_key
from gridgrowth.reading.phrases import Facts, squash
from gridgrowth.reading.sheet import Indices

Texts = NDArray[np.object_]
_PER_ROW = ("entity", "entity_name", "entity_part", "year", "fault", "left_out", "skip")


@dataclass
class RowFacts:
    """Entity and year vary from row to row. The other facts come in few combinations."""

    entity: Texts
    entity_name: Texts
    year: Indices
    """0 if not given; a fiscal year is its first year, negated."""
    combination: Indices
    combinations: list[Facts]


def year_number(fact: str) -> int:
    return -int(fact[:-1]) if fact.endswith("/") else int(fact or 0)


def combine(code_arrays: list[Indices], length: int) -> Indices:
    """One code for each distinct combination, numbered in order of appearance."""
    combined = np.zeros(length, dtype=np.intp)
    for codes in code_arrays:
        combined = pd.factorize(combined * (int(codes.max(initial=0)) + 1) + codes)[0]
    return combined


def _distinct(labels: list[Labels], length: int) -> int:
    return int(combine([each.codes for each in labels], length).max(initial=-1)) + 1


def _narrowness(labels: Labels) -> int:
    header, levels = squash(labels.column.own), words.PLACE_HEADERS
    return next((at for at, level in enumerate(levels) if header in level), len(levels))


def choose_entity_columns(labels: list[Labels], setting: Setting) -> None:
    """Of `Region` and `Company`, the narrower if it tells the rows apart, or else both."""
    rivals = [each for each in labels if each.role == "entity"]
    length = len(setting.table.body)
    if setting.job.layout.entity:
        keep = []
    elif len(rivals) > 1:
        together = _distinct(rivals, length)
        literal = [each for each in rivals if squash(each.column.own) == "entity"]
        enough = [e for e in rivals if _distinct([e], length) == together and e.codes.all()]
        keep = literal or sorted(enough, key=_narrowness, reverse=True)[:1] or rivals
        # One company in each state is still no state.
        if any(_narrowness(e) > _narrowness(keep[0]) and len(e.cells) > 2 for e in rivals):
            keep = literal or rivals
    else:
        keep = rivals
    for each in rivals:
        if not any(each is kept for kept in keep):
            each.column.role = "unknown"


def place_unknown(
    labels: list[Labels], given: set[str], indicators: set[str], setting: Setting
) -> None:
    """Text under a header that we do not know is a name, if rows would be alike without it."""
    length = len(setting.table.body)
    unknown = [each for each in labels if each.role == "unknown"]
    known = [each for each in labels if each.role not in ("unknown", "entity_name")]
    for each in sorted(unknown, key=lambda e: e.column.index < 0):
        gain = _distinct([*known, each], length) - _distinct(known, length)
        named = any(squash(cell_text(cell)) for cell in each.cells[:50])
        nameless = "entity" not in given and "entity" not in setting.defaults
        role = own_role(setting, given, indicators) if named else ""
        if role and (
            gain or (nameless and each.column.index >= 0 and each.codes.all() and len(unknown) == 1)
        ):
            each.column.role = role
            given.add(role)
            known.append(each)
        elif gain > 1 and 3 * gain >= length:
            what = (
                f"column {column_letters(each.column.index)} ({each.column.title or 'no header'})"
            )
            raise refusal(
                setting.job.file,
                f"rows differ only in {what if each.column.index >= 0 else 'their sections'}"
                f", with labels such as {cell_text(each.cells[1])!r} that are not understood.",
                f"Head it entity, asset, scope or basis, if it is one of those. {LAYOUT_HINT}",
                setting.table.place,
            )
        elif named and (gain or _subdivides(each, known, setting)):
            each.column.facts["left_out"] = (
                "tells rows apart, but is not understood. Head it entity, asset, scope or basis"
            )


def _subdivides(labels: Labels, known: list[Labels], setting: Setting) -> bool:
    """Text with as many values as there are entities may name something within each."""
    length = len(labels.codes)
    entities = _distinct([each for each in known if each.role == "entity"], length)
    return not setting.role(labels.column.own) and 1 < entities <= _distinct([labels], length)


def row_facts(labels: list[Labels], setting: Setting) -> RowFacts:
    length = len(setting.table.body)
    shared = [
        [
            frozenset(item for item in facts.items() if item[0] not in _PER_ROW)
            for facts in each.facts
        ]
        for each in labels
    ]
    codes = [
        pd.factorize(np.fromiter(sets, dtype=object))[0][each.codes]
        for sets, each in zip(shared, labels, strict=True)
    ]
    combination = combine(codes, length)
    combinations = [
        _merged([dict(sets[each.codes[row]]) for sets, each in zip(shared, labels, strict=True)])
        for row in np.unique(combination, return_index=True)[1]
    ]
    year = np.zeros(length, dtype=np.intp)
    for each in labels:
        if "year" in each.said:
            own = np.array([year_number(facts.get("year", "")) for facts in each.facts])[each.codes]
            year = np.where(year == 0, own, year)
    names = _texts(labels, "entity_name", length)
    entity = (
        _patterned(labels, setting)
        if setting.job.layout.entity
        else _texts(labels, "entity", length)
    )
    return RowFacts(entity, names, year, combination, combinations)


def _merged(said: list[Facts]) -> Facts:
    """Labels on the left win over the section's, which comes last."""
    facts: Facts = {}
    for each in said:
        if "unit" in each and "unit" in facts:
            facts["unit"] += f"|{each['unit']}"
        if facts.get("indicator", "?") in each.get("indicator", ""):
            facts["indicator"] = each["indicator"]
        facts = each | facts
    return facts


def _texts(labels: list[Labels], key: str, length: int) -> Texts:
    joined = np.full(length, "", dtype=object)
    for each in (each for each in labels if key in each.said):
        own = np.array([facts.get(key, "") for facts in each.facts], dtype=object)[each.codes]
        both = (joined != "") & (own != "") & (each.column.index >= 0) & (each.role == key)
        joined = np.where(joined == "", own, joined)
        joined[both] += " / " + own[both]
    return joined


def _patterned(labels: list[Labels], setting: Setting) -> Texts:
    """The layout's pattern, such as `eia-{Utility Number}-{State}`, filled in for each row."""
    layout, length = setting.job.layout, len(setting.table.body)
    by_header = {header_key(each.column.own): each for each in labels}
    if absent := [name for name in layout.entity_headers if header_key(name) not in by_header]:
        cause = f"layout {layout.name} needs a column {absent[0]!r}, and this table has none."
        raise refusal(
            setting.job.file, cause, "Check the header, or the layout.", setting.table.place
        )
    parts = {name: by_header[header_key(name)] for name in layout.entity_headers}
    combination = combine([part.codes for part in parts.values()], length)
    entities = []
    for row in np.unique(combination, return_index=True)[1]:
        entity = layout.entity
        for name, part in parts.items():
            text = part.facts[part.codes[row]].get("entity_part") or cell_text(
                part.cells[part.codes[row]]
            )
            entity = entity.replace(f"{{{name}}}", text) if text else ""
        entities.append(layout.alias(entity))
    return np.array(entities, dtype=object)[combination]
