"""What each column of a table is: labels of some kind, values, or not needed."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from gridgrowth.errors import refusal
from gridgrowth.reading import words
from gridgrowth.reading.captions import title_facts
from gridgrowth.reading.columns import stacked_facts, text_facts
from gridgrowth.reading.context import Setting, describe
from gridgrowth.reading.grid import cell_text, column_letters
from gridgrowth.reading.headers import Column
from gridgrowth.reading.numbers import is_missing, tidy
from gridgrowth.reading.phrases import label_facts, role_of, squash
from gridgrowth.reading.sheet import Indices, Kind
from gridgrowth.reading.stated import unit_fact

_SAMPLE = 60
_ROLE_OF_FACT = {"events": "basis", "method": "basis", "cause": "label", "part": "label"}


def assign_roles(columns: list[Column], setting: Setting) -> None:
    for column in columns:
        column.role = _role(column, setting)
    for role in ("year", "indicator", "unit", "voltage_kv"):
        rivals = [column for column in columns if column.role == role]
        named = [c for c in rivals if setting.role(c.own) == role]
        for column in rivals:
            if named and column not in named:
                column.role = "label" if role == "indicator" else "unknown"
        if len(named) > 1 and role != "indicator":
            letters = " and ".join(column_letters(column.index) for column in named)
            raise refusal(
                setting.job.file,
                f"columns {letters} both give the {role}.",
                "Delete one, or name it in the skip_columns of a layout file.",
                setting.table.place,
            )


def _role(column: Column, setting: Setting) -> str:
    table, layout = setting.table, setting.job.layout
    for heading in reversed(column.headings):
        if role := layout.role(heading.text):
            return role
        if "skip" in (layout.label(heading.text) or ()):
            return "skip"
    if layout.label(column.own) is not None:
        return "value"
    role = role_of(column.own)
    if not role and len(column.headings) > 1 and set(label_facts(column.own)) <= {"unit"}:
        role = role_of(column.headings[-2].text)
    counts = np.bincount(table.sheet.kinds[table.body, column.index], minlength=len(Kind))
    if role in ("", "label") and counts[Kind.TEXT] > counts[Kind.NUMBER]:
        role = _role_by_cells(column, setting) or role
    if role and role != "label":
        return _headed_role(role, column, counts, setting)
    if _leads(column, setting) and (corner := _corner_role(column, counts, setting)):
        return corner
    said = stacked_facts(column, setting)
    figures, about_values = counts[Kind.NUMBER] + counts[Kind.YEAR], {"indicator", "year"}
    if 2 * counts[Kind.YEAR] > figures + counts[Kind.TEXT] and not about_values & set(said):
        return "year" if set(said) <= {"name"} or _leads(column, setting) else "value"
    if not role and about_values & set(label_facts(column.own)):
        return "value"
    if figures and figures >= counts[Kind.TEXT]:
        if set(said) <= {"name"} and words.IDENTIFIER.search(tidy(column.own)):
            return "unknown"
        return "skip" if set(said) <= {"name"} and _is_serial(column, setting) else "value"
    by_content = content_role(_sample(column, setting), setting)
    # Under a header such as 华北, text is a faulty value, unless it is the rows' own label.
    termed = not role and set(said) - {"name", "left_out"}
    return (
        "value"
        if termed and (figures or (by_content == "unknown" and not _leads(column, setting)))
        else by_content
    )


def _role_by_cells(column: Column, setting: Setting) -> str:
    texts = [tidy(text) for text in _sample(column, setting)]
    if squash(column.own) == "城市" and not any(re.search(r"\d", text) for text in texts):
        return "entity"
    periods = [t for t in texts if words.PART_YEAR.fullmatch(t)]
    explained = any(setting.job.layout.label(text) is not None for text in periods)
    return "period" if 2 * len(periods) > len(texts) and not explained else ""


def _corner_role(column: Column, counts: Indices, setting: Setting) -> str:
    """The corner cell may be a small title, `SAIDI (minutes)`, or name both axes, `地区\\年份`."""
    sheet, header = setting.table.sheet, setting.table.header
    dated = any(role_of(text) == "year" for row in header for text in sheet.texts(row))
    years = counts[Kind.YEAR] > counts[Kind.NUMBER] + counts[Kind.TEXT] and not dated
    if not years and counts[Kind.NUMBER] + counts[Kind.YEAR] >= counts[Kind.TEXT]:
        return ""
    axes = [role_of(part) for part in re.split(r"\s*[\\/\n]\s*|\s{2,}", tidy(column.own))]
    said = title_facts([heading.text for heading in column.headings])
    if said.keys() & {"indicator", "year", "unit"}:
        setting.titles |= said
        setting.explain(f"the corner cell gives: {describe(said)}.")
    elif len(axes) < 2 or not all(axes):
        return ""
    if years:
        return "year"
    by_content = content_role(_sample(column, setting), setting)
    named = [role for role in axes if role in ("entity", "asset", "scope")]
    return named[0] if named and by_content == "unknown" else by_content


def _leads(column: Column, setting: Setting) -> bool:
    return not setting.table.sheet.kinds[setting.table.body, : column.index].any()


def _headed_role(role: str, column: Column, counts: Indices, setting: Setting) -> str:
    """A header is believed, unless the cells under it show that it means something else."""
    numeric = counts[Kind.NUMBER] + counts[Kind.YEAR] > counts[Kind.TEXT]
    if role == "unit":
        return _unit_or_else(column, setting, numeric)
    if role == "period" and not _whole_years(column, setting):
        raise refusal(
            setting.job.file,
            f"column {column_letters(column.index)} ({column.title}) divides the year, "
            "and only whole years are read.",
            "Use the publisher's yearly table. A layout file can add periods up with [[sums]]. "
            "If each value is for the whole year, pass --set period=year.",
            setting.table.place,
        )
    if numeric and "scope" in label_facts(column.own):
        return "value"  # 城市 heads either cities, or the figures of the urban area.
    # The corner cell may describe the headers to its right instead of the labels below.
    header = setting.table.header
    years_across = (setting.table.sheet.kinds[header] == Kind.YEAR).any()
    if role == "year" and years_across and not numeric:
        return content_role(_sample(column, setting), setting)
    if (
        role in ("entity", "asset", "scope", "indicator")
        and counts[Kind.YEAR] == counts[1:].sum() > 0
    ):
        dated = any(
            role_of(text) == "year" for row in header for text in setting.table.sheet.texts(row)
        )
        return role if years_across or dated or "year" in setting.defaults else "year"
    return "skip" if role == "period" else role


def _whole_years(column: Column, setting: Setting) -> bool:
    """December alone may be the month, or the year up to it."""
    texts = [tidy(text) for text in _sample(column, setting) if not is_missing(text)]
    return "period" in setting.job.stated.options or all(map(words.WHOLE_YEAR.fullmatch, texts))


def _sample(column: Column, setting: Setting) -> list[str]:
    sheet = setting.table.sheet
    codes = pd.unique(sheet.codes[setting.table.body, column.index])[:_SAMPLE]
    return [text for text in map(cell_text, sheet.distinct[codes]) if text]


def _unit_or_else(column: Column, setting: Setting, numeric: bool) -> str:
    """单位 heads units of measure or companies, and `Units` may count generators."""
    texts = [text for text in _sample(column, setting) if squash(text)]
    if numeric:
        return "value" if "indicator" in label_facts(column.own) else "entity"
    row = setting.table.header[-1]
    roles = set(map(role_of, setting.table.sheet.texts(row)))
    long = "entity" in roles and (column.own != "单位" or bool(roles & {"indicator", "value"}))
    return "unit" if long or not texts or any(map(unit_fact, texts)) else "entity"


def _is_serial(column: Column, setting: Setting) -> bool:
    sheet = setting.table.sheet
    values = sheet.by_point[sheet.codes[setting.table.body, column.index]]
    values = values[~np.isnan(values)]
    leading = not column.headings or _leads(column, setting)
    return (
        leading and len(values) > 2 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())
    )


def content_role(texts: list[str], setting: Setting) -> str:
    """The role of labels that have no telling header, from what most of them say."""
    said = [text_facts(text, setting) for text in texts if not words.TOTAL.fullmatch(tidy(text))]
    keys = Counter(key for facts in said for key in facts if key != "name")
    if keys["indicator"] and 4 * keys["indicator"] >= len(said):
        return "indicator"
    known = sum(bool(facts) and "name" not in facts for facts in said)
    if not known or 3 * known < len(said):
        return "unknown"
    key = max(keys, key=lambda key: (key not in ("left_out", "skip"), keys[key], key != "unit"))
    return _ROLE_OF_FACT.get(key, key if key in words.ROLES and key != "skip" else "label")
