"""The headers over each column, with merged cells spread, and tables cut into their halves."""

from dataclasses import dataclass, field

import numpy as np

from gridgrowth.reading.layout import Layout
from gridgrowth.reading.numbers import parse_year
from gridgrowth.reading.phrases import Facts, role_of, squash
from gridgrowth.reading.sheet import Kind
from gridgrowth.reading.tables import Table


@dataclass(frozen=True)
class Heading:
    text: str
    row: int
    spread: bool = False
    """Taken from the left, because a file with no merges leaves the rest of a group blank."""


@dataclass
class Column:
    index: int
    headings: list[Heading]
    """From the top down, blanks left out."""
    role: str = ""
    facts: Facts = field(default_factory=dict)

    @property
    def title(self) -> str:
        return " > ".join(" ".join(heading.text.split()) for heading in self.headings)

    @property
    def own(self) -> str:
        return self.headings[-1].text if self.headings else ""


def header_columns(table: Table) -> list[Column]:
    """The columns that hold anything, under a header or not."""
    sheet, width = table.sheet, table.sheet.kinds.shape[1]
    stacks: list[list[Heading]] = [[] for _ in range(width)]
    worded = sheet.kinds[table.header] > Kind.MISSING
    edges: set[int] = set()
    for level, row in enumerate(table.header):
        merged = {
            column: span
            for span in sheet.grid.merges
            if span.top <= row <= span.bottom
            for column in range(span.left, span.right + 1)
        }
        has_below = np.count_nonzero(worded[level + 1 :], axis=0)
        group = ""
        for column in range(width):
            span = merged.get(column)
            top, left = (span.top, span.left) if span else (row, column)
            if span or sheet.kinds[row, column] != Kind.EMPTY:
                text = _heading_text(table, top, left) if top == row else ""
                group = text if has_below[column] and not span else ""
                edges.add(left)
                if text:
                    stacks[column].append(Heading(text, row))
            elif column in edges or not has_below[column]:
                group = ""
            elif group:
                stacks[column].append(Heading(group, row, spread=True))
    used = np.count_nonzero(sheet.kinds[table.body], axis=0)
    return [Column(index, stack) for index, stack in enumerate(stacks) if stack or used[index]]


def _heading_text(table: Table, row: int, column: int) -> str:
    kind, cell = table.sheet.kinds[row, column], table.sheet.grid.cells[row, column]
    if kind == Kind.YEAR and (year := parse_year(cell)) and not str(cell).endswith("*"):
        return str(year)
    return table.sheet.text(row, column) if kind > Kind.MISSING else ""


def side_by_side(columns: list[Column], table: Table, layout: Layout) -> list[list[Column]]:
    """A table folded to fit the page starts again wherever its first header comes back."""
    if not columns:
        return []
    first = squash(columns[0].own)
    kinds = table.sheet.kinds[table.body, columns[0].index]
    labelled = layout.role(columns[0].own) or role_of(columns[0].own) not in ("", "value")
    if not labelled and (kinds == Kind.NUMBER).any():
        return [columns]
    starts = [
        at
        for at, column in enumerate(columns)
        if squash(column.own) == first and (first or _same_kind(table, column, columns[0]))
    ]
    halves = [columns[a:b] for a, b in zip(starts, [*starts[1:], len(columns)], strict=True)]
    return halves if all(len(half) > 1 for half in halves) else [columns]


def _same_kind(table: Table, column: Column, other: Column) -> bool:
    kinds = table.sheet.kinds[table.body][:, [column.index, other.index]]
    return bool(np.all(kinds[0] == kinds[0, 0])) or column is other


def ungrouped(columns: list[Column]) -> Column | None:
    """A column left of every group that repeats a header of theirs: the groups are off centre."""
    for at, column in enumerate(columns):
        rows = {heading.row for heading in column.headings}
        for other in columns[at + 1 :]:
            grouped = any(h.spread and h.row not in rows for h in other.headings)
            if grouped and squash(other.own) == squash(column.own):
                return column
        if len(column.headings) > 1:
            break
    return None
