"""What the labels of each row say. The work is done once for each distinct label."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gridgrowth.errors import choices_hint
from gridgrowth.reading import words
from gridgrowth.reading.columns import own_name, text_facts
from gridgrowth.reading.context import Setting
from gridgrowth.reading.grid import Cell, cell_text
from gridgrowth.reading.headers import Column
from gridgrowth.reading.numbers import is_missing, parse_number, tidy, without_footnote
from gridgrowth.reading.phrases import Facts, basis_facts, label_facts, names_a_place
from gridgrowth.reading.roles import content_role
from gridgrowth.reading.sheet import Indices, Mask, Sheet
from gridgrowth.reading.stated import own_text, unit_fact, voltage_fact, year_fact
from gridgrowth.vocabulary.indicators import INDICATORS, find_indicator
from gridgrowth.vocabulary.terms import canonical
from gridgrowth.vocabulary.units import UNITS

_TOTAL = {"left_out": "is a total, which may be a sum"}
_NEEDED = ("entity", "entity_part", "indicator", "year")


@dataclass
class Labels:
    """One column of labels. Code 0 is the blank."""

    column: Column
    cells: list[Cell]
    codes: Indices
    """For each row of the table's body."""
    facts: list[Facts]

    @property
    def role(self) -> str:
        return self.column.role

    @property
    def said(self) -> set[str]:
        return {key for facts in self.facts for key in facts}


def read_labels(columns: list[Column], setting: Setting, plain: bool) -> list[Labels]:
    """The label columns, left to right, with merged labels carried down."""
    table = setting.table
    rows = np.sort(np.concatenate([table.body, np.array(table.lines, dtype=np.intp)]))
    in_body = np.isin(rows, table.body) if table.lines else slice(None)
    new_group = np.zeros(len(rows), dtype=bool)
    found: list[Labels] = []
    printed = not plain
    for column in columns:
        cells, codes = _coded(column, rows, setting)
        if len(columns) > 1 and (column.role != "unknown" or not found):
            if (printed or column.role in _NEEDED) and _merged_down(codes, new_group, plain):
                codes, printed = _carried(codes, new_group), True
            if column.role != "year" or not found:
                new_group[1:] |= codes[1:] != codes[:-1]
        found.append(Labels(column, cells, codes[in_body], []))
    return found


def _coded(column: Column, rows: Indices, setting: Setting) -> tuple[list[Cell], Indices]:
    sheet = setting.table.sheet
    source = sheet.codes[:, column.index].copy()
    for span in sheet.grid.merges:
        if span.left == column.index:
            source[span.top : span.bottom + 1] = source[span.top]
    codes, distinct = pd.factorize(source[rows])
    cells: dict[Cell, int] = {"": 0}
    tidied = [own_text(c) if isinstance(c, str) else c for c in sheet.distinct[distinct]]
    codes = np.array([cells.setdefault(cell, len(cells)) for cell in tidied], dtype=np.intp)[codes]
    if dittos := [cells[mark] for mark in words.DITTO if mark in cells]:
        codes = codes[
            np.maximum.accumulate(np.where(np.isin(codes, dittos), 0, np.arange(len(codes))))
        ]
    return list(cells), codes


def _merged_down(codes: Indices, new_group: Mask, plain: bool) -> bool:
    """Blanks are merged cells only where labels are otherwise never written twice running."""
    blanks = int((codes == 0).sum())
    repeats = (codes[1:] == codes[:-1]) & (codes[1:] != 0) & ~new_group[1:]
    if plain:
        return blanks >= max(len(codes) / 2, 2) and not repeats.any()
    return blanks > 0 and blanks > 3 * repeats.sum()


def _carried(codes: Indices, new_group: Mask) -> Indices:
    anchors = np.where((codes != 0) | new_group, np.arange(len(codes)), 0)
    return codes[np.maximum.accumulate(anchors)]


def lone_lines(setting: Setting) -> dict[int, str]:
    """The rows of one cell among the values that are no page break or note."""
    table, sheet = setting.table, setting.table.sheet
    texts = {row: " ".join(sheet.texts(row)) for row in table.lines}
    headings = {
        row: own_text(text)
        for row, text in texts.items()
        if not (
            words.PAGE_BREAK.fullmatch(tidy(text))
            or words.NOTE.match(tidy(text))
            or text in table.titles
        )
    }
    # A label that has values elsewhere in the table heads nothing: its row is merely blank.
    stub = sheet.codes[table.body]
    return {r: text for r, text in headings.items() if not _labels_values(r, stub, sheet)}


def section_labels(headings: dict[int, str], setting: Setting) -> Labels | None:
    """Lines such as `SAIDI (minutes)` or `2023` that head the rows under them."""
    if not headings:
        return None
    cells: list[Cell] = ["", *headings.values()]
    column = Column(-1, [], content_role(list(headings.values()), setting))
    return Labels(column, cells, np.searchsorted(list(headings), setting.table.body), [])


def _labels_values(row: int, body_codes: np.ndarray, sheet: Sheet) -> bool:
    column = int(np.flatnonzero(sheet.kinds[row])[0])
    return bool((body_codes[:, column] == sheet.codes[row, column]).any())


def interpret(labels: Labels, setting: Setting, plain: bool, long: bool) -> None:
    used = np.bincount(labels.codes, minlength=len(labels.cells)) > 0
    labels.facts = [
        _facts(cell, labels.role, setting, plain, long) if code and used[code] else {}
        for code, cell in enumerate(labels.cells)
    ]
    if labels.role == "entity_part":
        _check_identifiers(labels)
    if not plain and labels.role in ("entity", "entity_part", "asset", "scope"):
        _unify_spellings(labels)
    if labels.role == "indicator" and not long and labels.column.index >= 0:
        _nest(labels)


def _check_identifiers(labels: Labels) -> None:
    """In a column of numbers that go into the entity, `14,354` is 14354 and `#REF!` is a fault."""
    texts = {at: f["entity_part"] for at, f in enumerate(labels.facts) if "entity_part" in f}
    bare = {at: _whole_number(text) for at, text in texts.items()}
    if sum(map(bool, bare.values())) <= 0.9 * len(bare):
        return
    for at, number in bare.items():
        fault = f"{texts[at]!r} is not a whole number, as the rest of {labels.column.own} are."
        labels.facts[at] = {"entity_part": number} if number else {"fault": fault}


def _whole_number(text: str) -> str:
    if re.fullmatch(r"\d+|\d{1,3}(?:[,. ]\d{3})+", text):
        return re.sub(r"\D", "", text)
    number = parse_number(text)
    return f"{number:.0f}" if number and number.is_integer() else ""


def _unify_spellings(labels: Labels) -> None:
    """`ALABAMA` among `Alabama`s is the same name. The commonest spelling is kept."""
    usual: dict[str, str] = {}
    for code in np.argsort(-np.bincount(labels.codes), kind="stable"):
        if name := labels.facts[code].get(labels.role):
            name = usual.setdefault(tidy(name).casefold(), name)
            labels.facts[code] = labels.facts[code] | {labels.role: name}


def _nest(labels: Labels) -> None:
    """`其中：城市` under `供电可靠率` is that indicator, for the urban area."""
    parent: Facts = {}
    labels.codes = labels.codes.copy()
    for at, code in enumerate(labels.codes):
        facts = labels.facts[code]
        if facts.keys() & {"indicator", "part", "left_out", "skip"}:
            parent = facts
        elif facts and parent:
            labels.codes[at] = len(labels.cells)
            labels.cells.append(labels.cells[code])
            labels.facts.append(parent | facts)


def _facts(cell: Cell, role: str, setting: Setting, plain: bool, long: bool) -> Facts:
    """`fault` is why the row cannot be read."""
    text = cell_text(cell)
    if role == "entity_name":
        return {role: text}
    if role == "entity_part":
        return {role: without_footnote(tidy(text)).rstrip(".")}
    if (said := setting.job.layout.label(text)) is not None:
        return said
    if role == "entity":
        return _entity(text, setting, plain)
    if words.TOTAL.fullmatch(tidy(text)):
        if role in words.WHOLE and not (plain and role == "scope"):
            return {role: words.WHOLE[role]}
        if not plain or role in _NEEDED:
            return _TOTAL
    if is_missing(text) and not (plain and text.isalpha()):
        return setting.marked(text)
    if role == "year":
        return _year(cell, text, setting)
    if role == "unit":
        return {"unit": unit} if (unit := unit_fact(text)) else {"unknown_unit": text}
    if role == "voltage_kv":
        return _voltage(text, plain)
    if role == "indicator":
        return _indicator(text, setting, long)
    return _term(text, role, setting, plain)


def _entity(text: str, setting: Setting, plain: bool) -> Facts:
    layout = setting.job.layout
    if not plain:
        text = own_name(text[:-3] if tidy(text).endswith(setting.footnotes.numbers) else text)
    name = layout.alias(text)
    if not plain and name == text:
        if words.TOTAL.fullmatch(tidy(name)):
            return _TOTAL
        if canonical("scope", name) != name:
            return {"scope": canonical("scope", name)}
        if names_a_place(name) and {"entity"} < set(said := label_facts(name)):
            return said
    return {"entity": canonical("entity", name)}


def _year(cell: Cell, text: str, setting: Setting) -> Facts:
    # A thousands format, applied to the whole sheet, prints 2,020.
    if year := year_fact(cell) or year_fact(re.sub(r"^([12])[,. ](?=\d{3}$)", r"\1", tidy(text))):
        return {"year": year}
    said = label_facts(text)
    if set(said) == {"year"} or said.get("left_out", "is not understood") != "is not understood":
        return said
    if not said and not text.isdigit():
        return {"left_out": "is no single year"}
    return {"fault": f"{text!r} is not a year: a whole number from 1900 to 2100 is needed."}


def _voltage(text: str, plain: bool) -> Facts:
    if kv := voltage_fact(text):
        return {"voltage_kv": kv}
    # A DC level, written ±500 kV, is not the AC one of the same number.
    if not plain and (words.VOLTAGE_BAND.search(tidy(text)) or text.startswith("±")):
        return {"voltage_kv": "", "scope": own_name(text)}
    return {"fault": f"{text!r} is not a voltage in kV: give a number, or leave it empty."}


def _indicator(text: str, setting: Setting, long: bool) -> Facts:
    if indicator := find_indicator(text):
        return {"indicator": indicator.name}
    facts = text_facts(text, setting)
    if "indicator" in facts or (not long and "name" not in facts):
        return facts
    if long and facts.get("left_out", "is not understood") == "is not understood":
        hint = choices_hint(text.lower(), INDICATORS)
        hint = hint.partition("Choose")[0] + "The indicators are listed in docs/reading.md."
        return {"fault": f"{text!r} is not an indicator. {hint}"}
    return {"left_out": facts.get("left_out", "is not an indicator that gridgrowth knows")}


def _term(text: str, role: str, setting: Setting, plain: bool) -> Facts:
    if role == "label":
        facts = text_facts(text, setting)
        return {"left_out": "is not understood"} if "name" in facts else facts
    if role == "basis" and not plain and text.casefold() in words.EVENT_ANSWERS:
        return {"events": words.EVENT_ANSWERS[text.casefold()]}
    name = canonical(role, text)
    if not plain and name == text:
        facts = text_facts(text, setting)
        if facts and "name" not in facts and facts.get("left_out") != "is not understood":
            return facts
        name = own_name(text)
    return basis_facts(name) if role == "basis" else {role: name}


def unknown_unit_hint(text: str) -> str:
    return f"{text!r} is not a unit. {choices_hint(text, UNITS)}"
