"""What the headers over a column of values say about its series."""

import re
from collections import Counter

from gridgrowth.errors import refusal
from gridgrowth.reading import words
from gridgrowth.reading.context import Setting
from gridgrowth.reading.grid import column_letters
from gridgrowth.reading.headers import Column, Heading, ungrouped
from gridgrowth.reading.numbers import tidy
from gridgrowth.reading.phrases import Facts, label_facts, role_of
from gridgrowth.reading.stated import own_text, voltage_fact
from gridgrowth.vocabulary.indicators import INDICATORS
from gridgrowth.vocabulary.terms import canonical

LAYOUT_HINT = "A layout file can say what it means: see docs/layouts.md."


def text_facts(text: str, setting: Setting) -> Facts:
    """What a label says, by the layout if it knows the label, else by our own words."""
    layout = setting.job.layout
    facts = layout.label(text)
    if facts is None:
        alias = layout.alias(text)
        facts = label_facts(text) if alias == text else {"entity": canonical("entity", alias)}
    return setting.marked(text) | facts


def stacked_facts(column: Column, setting: Setting) -> Facts:
    """The facts of a column's headers. The lower, more particular header wins."""
    headings, layout = column.headings, setting.job.layout
    for upper, lower in ((u, w) for at, u in enumerate(headings) for w in headings[at + 1 :]):
        if (said := layout.label(upper.text, lower.text)) is not None:
            rest = [heading for heading in headings if heading not in (upper, lower)]
            return stacked_facts(Column(column.index, rest), setting) | said
    facts: Facts = {}
    for heading in reversed(headings):
        said = _heading_facts(heading, column, setting)
        mine, theirs = facts.get("indicator"), said.get("indicator")
        if mine and theirs and theirs not in mine:
            continue
        if "name" in said and heading is not headings[-1]:
            said["group"] = said.pop("name")
        if "unit" in said and "unit" in facts:
            facts["unit"] += f"|{said['unit']}"
        facts = said | facts
    return facts


def _heading_facts(heading: Heading, column: Column, setting: Setting) -> Facts:
    if setting.job.layout.label(heading.text) is None:
        if setting.job.layout.role(heading.text):
            return {}
        if role_of(heading.text) and not label_facts(heading.text).keys() & {"scope", "indicator"}:
            return {}
        by_voltage = any(role_of(upper.text) == "voltage_kv" for upper in column.headings)
        if by_voltage and (kv := voltage_fact(heading.text)):
            return {"voltage_kv": kv}
    return text_facts(heading.text, setting)


def own_role(setting: Setting, given: set[str], indicators: set[str]) -> str:
    """What names that are not ours stand for, when the table has already `given` these keys."""
    stated, defaults = setting.job.stated.facts, setting.defaults
    indicators = indicators or {defaults.get("indicator", "saidi")}
    equipment = not any(INDICATORS[name].default_asset for name in indicators)
    has_entity = "entity" in given or "entity" in defaults
    if has_entity and equipment and "asset" not in given and "asset" not in defaults:
        return "asset"
    if "entity" in given:
        return ""
    return "scope" if "entity" in stated and "scope" not in given else "entity"


def describe_values(
    columns: list[Column], row_keys: set[str], indicators: set[str], setting: Setting
) -> None:
    """Give each column of values its facts, or the reason why it is left out."""
    if stray := ungrouped(columns):
        raise refusal(
            setting.job.file,
            f"column {column_letters(stray.index)} ({stray.title}) has no group header over it, "
            "but columns of the same name have, so it is ambiguous where each group starts.",
            "Put each group's header over its first column, or merge it over all of them.",
            setting.table.place,
        )
    for column in columns:
        column.facts = stacked_facts(column, setting)
    totals = [column for column in columns if words.TOTAL.fullmatch(tidy(column.own))]
    for key, whole in words.WHOLE.items():
        for column in totals if any(key in other.facts for other in columns) else ():
            column.facts.pop("name", None)
            column.facts.setdefault(key, whole)
    _settle_groups(columns, setting)
    readable = [column for column in columns if "left_out" not in column.facts]
    keys = {key for column in readable for key in column.facts}
    indicators = indicators | {c.facts["indicator"] for c in readable if "indicator" in c.facts}
    for column in readable:
        if "name" in column.facts or "group" in column.facts:
            role = _name_role(column, readable, row_keys, indicators, setting)
            _adopt_name(column, role, setting)
    keys = {key for column in readable for key in column.facts} - row_keys
    for column in readable:
        _check_against_neighbours(column, keys, row_keys, len(columns), setting)


def _settle_groups(columns: list[Column], setting: Setting) -> None:
    """An upper header that is not ours counts only if columns would be alike without it."""
    groups = {column.facts["group"] for column in columns if "group" in column.facts}
    alike = Counter(
        frozenset(item for item in column.facts.items() if item[0] not in ("group", "unit"))
        for column in columns
        if "left_out" not in column.facts
    )
    if max(alike.values(), default=0) > 1 and len({c.facts.get("group") for c in columns}) > 1:
        return
    tell = setting.warn if len(groups) > 1 else setting.explain
    for group in sorted(groups):
        tell(f"the header {group!r} is not understood, and adds nothing to the columns under it.")
    for column in columns:
        column.facts.pop("group", None)


def _name_role(
    column: Column,
    columns: list[Column],
    row_keys: set[str],
    indicators: set[str],
    setting: Setting,
) -> str:
    """A header that is not ours is of the same kind as those beside it. "" leaves it out."""
    if "name" in column.facts and "group" in column.facts:
        return ""
    if len(columns) == 1 and "name" in column.facts and "indicator" not in column.facts:
        placed = "entity" in row_keys or "entity" in setting.job.stated.facts
        if placed and "indicator" in setting.defaults and "indicator" not in row_keys:
            return "value"
    row = next(h.row for h in reversed(column.headings) if "name" in text_facts(h.text, setting))
    beside = [
        text_facts(heading.text, setting)
        for c in columns
        for heading in c.headings
        if heading.row == row
    ]
    keys = Counter(key for facts in beside for key in facts)
    if keys.keys() & {"indicator", "year", "events", "cause", "part", "voltage_kv"}:
        return ""
    if known := [key for key in ("entity", "asset", "scope") if keys[key]]:
        return max(known, key=keys.__getitem__)
    if any(setting.role(c.own) == "value" for c in columns) and "name" in column.facts:
        return ""
    return own_role(setting, row_keys | set(column.facts), indicators)


def _adopt_name(column: Column, role: str, setting: Setting) -> None:
    name = column.facts.pop("name", "") or column.facts["group"]
    column.facts.pop("group", None)
    if not role:
        column.facts["left_out"] = "is not understood"
    elif role != "value":
        column.facts[role] = own_name(name)


def own_name(text: str) -> str:
    """A printed name on one line, without its footnote mark or the padding of `北 京`."""
    name = " ".join(words.NAME_MARK.sub("", own_text(text)).split())
    return re.sub(r"(?<=[一-龥]) (?=[一-龥])", "", name)


def _check_against_neighbours(
    column: Column, keys: set[str], row_keys: set[str], count: int, setting: Setting
) -> None:
    """A column that lacks what the others say, such as an average beside years, is no series."""
    facts = column.facts
    if "left_out" in facts:
        return
    if not column.headings and count > 1:
        facts["left_out"] = "has no header"
    elif "indicator" in facts and "indicator" in row_keys and count > 1:
        facts["left_out"] = "names an indicator, and so do the rows"
    for key in ("indicator", "year", "entity"):
        falls_back = key in setting.defaults and (
            "indicator" in facts or (key == "indicator" and bool(facts.keys() - {"unit"}))
        )
        if key in keys and key not in facts and not falls_back:
            facts.setdefault("left_out", f"names no {key}, unlike the columns beside it")
