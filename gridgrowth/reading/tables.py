"""Finds the tables of a sheet: which rows are titles, headers, values and footnotes."""

import re
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

import numpy as np

from gridgrowth.reading import words
from gridgrowth.reading.captions import title_facts
from gridgrowth.reading.layout import Layout, matches
from gridgrowth.reading.numbers import tidy
from gridgrowth.reading.phrases import label_facts, role_of, squash
from gridgrowth.reading.sheet import Indices, Kind, Mask, Sheet
from gridgrowth.reading.stated import year_fact

_ROWS_BEFORE_HEADER = 60
_LONGEST_GROUP_HEADER = 40
_STEMS = ("甲", "乙", "丙", "丁")


@dataclass
class Table:
    sheet: Sheet
    header: list[int]
    titles: list[str]
    body: Indices = field(default_factory=lambda: np.empty(0, dtype=np.intp))
    lines: list[int] = field(default_factory=list)
    """Rows among the values that hold one cell: section headings, or labels with no values."""
    notes: list[str] = field(default_factory=list)
    numbering: int | None = None
    """The row under the header that only numbers the columns."""
    unwanted: Mask | None = None
    """The sheet's rows that a layout does not keep. Their labels may still be carried down."""

    @property
    def place(self) -> str:
        return self.sheet.grid.address(self.header[0], 0)


class _Rows:
    """Questions about single rows."""

    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self.sheet, self.layout = sheet, layout
        self.filled = (sheet.kinds != Kind.EMPTY).sum(axis=1)
        self.numeric = (sheet.kinds == Kind.NUMBER).any(axis=1)
        self.dated = (sheet.kinds == Kind.YEAR).any(axis=1)
        self.worded = (sheet.kinds == Kind.TEXT).any(axis=1)
        self.first = (sheet.kinds != Kind.EMPTY).argmax(axis=1)
        self.margin = int(self.first[self.filled > 1].min(initial=sheet.kinds.shape[1]))
        self.filled[skipped_rows(sheet, layout)] = 0
        self.line = self.filled == 1
        self.line &= ~(self.numeric & (self.first > self.margin))
        for row in np.flatnonzero((self.filled > 1) & ~self.numeric & self.worded).tolist():
            self.line[row] = self._is_sentence(row)
        self.values = self.numeric & (self.filled > 0) & ~self.line

    def _is_sentence(self, row: int) -> bool:
        text = tidy(self.sheet.text(row, self.first[row]))
        if self.filled[row] == 2 and self.dated[row] and role_of(text) == "year":
            return True
        if (role_of(text) and not text.endswith(":")) or (self.dated[row] and self.filled[row] > 3):
            return False
        numbered = words.TABLE_NUMBER.match(text) and len(set(self.sheet.texts(row))) < 4
        return bool(
            words.NOTE.match(text) or numbered or (text.endswith(":") and self.filled[row] == 2)
        )

    def sentence(self, row: int) -> str:
        texts = self.sheet.texts(row)
        pair = len(texts) == 2 and role_of(texts[0]) and texts[0][-1] not in ":："
        return (": " if pair else " ").join(texts)

    def signature(self, row: int) -> tuple[str, ...]:
        return tuple(map(squash, self.sheet.texts(row)))

    def names_a_column(self, row: int) -> bool:
        return any(self.layout.role(text) or role_of(text) for text in self.sheet.texts(row))

    def years_across(self, row: int) -> int:
        """How many years the row has, if they run as those of a header do."""
        cells = self.sheet.grid.cells[row, self.sheet.kinds[row] == Kind.YEAR]
        years = sorted({int(year_fact(cell).rstrip("/")) for cell in cells})
        return len(years) if all(b - a <= 5 for a, b in pairwise(years)) else 0

    def is_known(self, text: str) -> bool:
        facts = label_facts(text)
        return self.layout.label(text) is not None or bool(facts and "name" not in facts)

    def has_gaps(self, row: int) -> bool:
        return bool(np.ptp(np.flatnonzero(self.sheet.kinds[row])) >= self.filled[row])

    def is_short(self, row: int, full_row: int) -> bool:
        lengths = self.sheet.grid.lengths
        return lengths is not None and bool(lengths[row] < lengths[full_row])

    def _follows_whole_header(self, row: int) -> bool:
        """A labelled row under a header with no gaps holds values, though they look like years."""
        if not row or self.values[row - 1] or self.line[row - 1] or self.names_a_column(row):
            return False
        labelled = self.sheet.kinds[row, self.first[row]] == Kind.TEXT
        whole = self.filled[row - 1] >= self.filled[row] and self.names_a_column(row - 1)
        return bool(labelled and (whole or self.years_across(row - 1) > 1))

    def fullest(self, row: int) -> int:
        """Of the first rows of a table, the one that best shows which columns hold numbers."""
        run = list(takewhile(self.values.__getitem__, range(row, min(row + 5, len(self.values)))))
        alike = [each for each in run if self.first[each] == self.first[row]] or [row]
        return max(alike, key=lambda each: (self.sheet.kinds[each] == Kind.NUMBER).sum())

    def is_header(self, row: int, sample: int, first_table: bool) -> bool:
        """Whether a row with no numbers heads columns, such as those of the row `sample`."""
        kinds = self.sheet.kinds
        after_gap = first_table or not self.values[row - 1]
        if self.dated[row] and self._follows_whole_header(row):
            return False
        if self.dated[row]:
            years = self.years_across(row)
            over_numbers = ((kinds[row] == Kind.YEAR) & (kinds[sample] == Kind.NUMBER)).sum()
            under_years = ((kinds[row] == Kind.YEAR) & (kinds[sample] == Kind.YEAR)).any()
            if under_years and years < 3:
                return years > 1 and first_table and not (kinds[row] == Kind.MISSING).any()
            if after_gap:
                return years > 1 or (over_numbers > 0 and (first_table or self.names_a_column(row)))
            return years > 1 and (self.names_a_column(row) or not self.worded[row] or years > 3)
        if self.names_a_column(row) and self.worded[row]:
            return first_table or not (kinds[row] == Kind.MISSING).any()
        above = np.flatnonzero((kinds[sample] >= Kind.YEAR) & (kinds[row] == Kind.TEXT))
        known = sum(self.is_known(self.sheet.text(row, column)) for column in above.tolist())
        stub = kinds[row, self.first[sample]] == Kind.EMPTY
        return len(above) > 0 and (2 * known >= len(above) or (after_gap and stub))


def _rows_with(patterns: list[str], sheet: Sheet) -> Mask:
    texts = np.unique(sheet.codes[sheet.kinds == Kind.TEXT]) if patterns else ()
    codes = [code for code in texts if matches(str(sheet.distinct[code]), patterns)]
    return np.isin(sheet.codes, codes).sum(axis=1) > 0


def skipped_rows(sheet: Sheet, layout: Layout) -> Indices:
    if not layout.skip_rows:
        return np.empty(0, dtype=np.intp)
    numbers = np.arange(len(sheet.kinds)) + 1
    skipped = np.isin(numbers, [entry for entry in layout.skip_rows if isinstance(entry, int)])
    skipped |= _rows_with([entry for entry in layout.skip_rows if isinstance(entry, str)], sheet)
    return np.flatnonzero(skipped & ~np.isin(numbers, layout.header_rows))


def find_tables(sheet: Sheet, layout: Layout) -> list[Table]:
    if not sheet.kinds.size:
        return []
    rows = _Rows(sheet, layout)
    headers = _declared_headers(rows) if layout.header_rows else _find_headers(rows)
    tables: list[Table] = []
    titles, below = map(list, sheet.grid.around)
    start = 0
    for header, following in pairwise([*headers, [len(sheet.kinds)]]):
        titles += [
            rows.sentence(row)
            for row in range(start, header[-1])
            if rows.filled[row] and row not in header
        ]
        table = Table(sheet, header, titles)
        start = _fill(table, rows, following[0])
        if tables and _continues(table, tables[-1], rows):
            tables[-1].body = np.concatenate([tables[-1].body, table.body])
            tables[-1].lines += table.lines
            tables[-1].notes += table.notes
        else:
            tables.append(table)
        titles = []
        for row in filter(rows.filled.__getitem__, range(start, following[0])):
            text = rows.sentence(row)
            if following[0] == len(sheet.kinds) or words.NOTE.match(tidy(text)):
                below.append(text)
                start = row + 1
        tables[-1].notes += below
        below = list(sheet.grid.around[1])
    if layout.keep_rows:
        kept = _rows_with(layout.keep_rows, sheet)
        for table in tables:
            table.unwanted = ~kept
    return [table for table in tables if len(table.body)]


def _continues(table: Table, before: Table, rows: _Rows) -> bool:
    """The same header again after a page break, under no new title."""
    same = [rows.signature(r) for r in table.header] == [rows.signature(r) for r in before.header]
    aligned = rows.first[table.header[-1]] == rows.first[before.header[-1]]
    said, earlier = title_facts(table.titles), title_facts(before.titles)
    numbers = {
        m[0]
        for t in table.titles
        if (m := words.TABLE_NUMBER.match(t))
        and t not in before.titles
        and not words.PAGE_BREAK.fullmatch(tidy(t))
    }
    return bool(same and aligned and said.items() <= earlier.items() and not numbers)


def _fill(table: Table, rows: _Rows, stop: int) -> int:
    """Give the table its rows before `stop`, and return the row after its last."""
    span = np.arange(table.header[-1] + 1, stop)
    span = span[rows.filled[span] > 0]
    if len(span) and _numbers_columns(span, rows):
        table.numbering, span = int(span[0]), span[1:]
    dated = rows.dated[span] & ~rows.line[span]
    end = int(span[rows.values[span] | dated].max(initial=table.header[-1])) + 1
    while end < stop and rows.filled[end] > 1 and not rows.line[end]:
        if rows.is_short(end, table.header[-1]):
            break
        end += 1
    span = span[span < end]
    table.body, table.lines = span[~rows.line[span]], span[rows.line[span]].tolist()
    table.notes = [text for text in map(rows.sentence, table.lines) if words.NOTE.match(tidy(text))]
    return end


def _numbers_columns(span: Indices, rows: _Rows) -> bool:
    """The row `甲 1 2 3` or `(1) (2) (3)` that statistical tables put under their header."""
    texts = rows.sheet.texts(span[0])
    marks = [re.sub(r"[()]", "", tidy(text)) for text in texts if text not in (*_STEMS, "栏次")]
    if len(span) < 2 or len(texts) < 3 or marks != [str(n + 1) for n in range(len(marks))]:
        return False
    # 甲 is a name like any other where a row below is 乙; and no numbering starts at 乙.
    below = (rows.sheet.text(row, rows.first[span[0]]) for row in span[1:_ROWS_BEFORE_HEADER])
    return texts[0] not in _STEMS or (texts[0] == "甲" and not any(t[:1] in _STEMS for t in below))


def _declared_headers(rows: _Rows) -> list[list[int]]:
    header = sorted(row - 1 for row in rows.layout.header_rows if row <= len(rows.filled))
    if not header:
        return []
    known = {rows.signature(row) for row in header}
    for row in np.flatnonzero(~rows.numeric & (rows.filled > 0)).tolist():
        if row > header[-1] and rows.signature(row) in known:
            rows.filled[row] = 0
    return [header]


def _find_headers(rows: _Rows) -> list[list[int]]:
    """A header is looked for in each run of rows that hold no numbers."""
    _admit_numeric_header(rows)
    with_values = np.flatnonzero(rows.values)
    wordy = np.flatnonzero(~rows.values & (rows.filled > 0))
    if not len(with_values):
        # Every value is faulty, or looks like a year. The last row shows the columns as well.
        with_values = wordy[~rows.line[wordy]][1:][-1:]
    following = np.searchsorted(with_values, wordy)
    headers: list[list[int]] = []
    seen: set[tuple[str, ...]] = set()
    for run in np.split(np.arange(len(wordy)), np.flatnonzero(np.diff(following)) + 1):
        if len(run) and following[run[0]] < len(with_values):
            sample = int(with_values[following[run[0]]])
            candidates = [row for row in wordy[run].tolist() if row != sample]
            if header := _header_in(candidates, rows.fullest(sample), rows, seen):
                headers.append(header)
                seen.update(map(rows.signature, header))
    return headers


def _admit_numeric_header(rows: _Rows) -> None:
    """`Year, 110, 220, 500` heads a table although it has numbers; so does a mistyped year."""
    for row in np.flatnonzero(rows.filled[:_ROWS_BEFORE_HEADER] > 1).tolist():
        if not rows.line[row] and (rows.values[row] or rows.names_a_column(row)):
            role = role_of(rows.sheet.text(row, rows.first[row]))
            if role == "year" or (role and rows.years_across(row) > 1):
                rows.values[row] = False
            return


def _header_in(run: list[int], sample: int, rows: _Rows, seen: set[tuple[str, ...]]) -> list[int]:
    wide = [row for row in run if not rows.line[row]]
    sure = [
        row
        for row in wide
        if rows.is_header(row, sample, not seen)
        or (rows.years_across(row) != 1 and rows.signature(row) in seen)
    ]
    if not sure:
        undated = [row for row in wide if not rows.dated[row] and rows.worded[row]]
        titled = [
            row
            for row in undated
            if row - 1 in run and words.TABLE_NUMBER.match(rows.sentence(row - 1))
        ]
        sure = titled[:1] if seen else undated[-1:]
    if not sure:
        return []
    double_spaced = (
        sample + 2 < len(rows.filled) and not rows.filled[[sample - 1, sample + 1]].any()
    )
    reach = 2 if double_spaced else 1
    header = [sure[-1]]
    for row in reversed(run[: run.index(sure[-1])]):
        if header[0] - row > reach or not _heads_groups(
            row, header[0], sample, rows, row in sure or not seen
        ):
            break
        header.insert(0, row)
    if not seen:
        header[:0] = _detached_groups([row for row in wide if row < header[0]], rows)
    for row in run[run.index(sure[-1]) + 1 :]:
        if row - header[-1] > reach or not _ends_header(row, sample, rows):
            break
        header.append(row)
    return header


def _detached_groups(above: list[int], rows: _Rows) -> list[int]:
    """Upper headers that a blank row or a remark parts from the rest, such as `IEEE, , Other`."""

    def names_groups(row: int) -> bool:
        said = [set(label_facts(text)) for text in rows.sheet.texts(row)[-2:]]
        kinds = {"method", "events", "indicator", "scope", "asset"}
        return rows.has_gaps(row) and bool(said[0] & said[-1] & kinds)

    return sorted(takewhile(names_groups, reversed(above)))


def _heads_groups(row: int, below: int, sample: int, rows: _Rows, expected: bool) -> bool:
    """Whether a row above a header is an upper header, rather than a title or a row of values."""
    texts = rows.sheet.texts(row)
    if rows.first[row] > rows.first[sample]:
        text = tidy(texts[0])
        title = words.TABLE_NUMBER.match(text) or ":" in text or len(text) > _LONGEST_GROUP_HEADER
        return not (rows.line[row] and title)
    declaration = (
        len(texts) == 2
        and role_of(texts[0])
        and rows.first[below] == rows.first[row]
        and rows.sheet.kinds[row, rows.first[row] + 1] != Kind.EMPTY
        and rows.names_a_column(below)
        and role_of(texts[0]) != role_of(rows.sheet.texts(below)[0])
    )
    cut_by_commas = rows.is_short(row, sample) and not rows.has_gaps(row)
    prose = any(":" in tidy(text) for text in texts)
    return expected and not (rows.line[row] or declaration or cut_by_commas or prose)


def _ends_header(row: int, sample: int, rows: _Rows) -> bool:
    """Whether a row under a header belongs to it: it has no label of its own, or only units."""
    if rows.dated[row] or not rows.worded[row]:
        return False
    units = all(set(label_facts(text)) <= {"unit"} for text in rows.sheet.texts(row))
    under_labels = rows.sheet.kinds[sample, rows.first[row]] == Kind.TEXT
    return units or bool(rows.first[row] > rows.first[sample] and not under_labels)
