"""A report as plain data. `content` fills it once, and each format in `render` prints it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from gridgrowth.vocabulary.terms import Language
from reports.numbers import Number

Cell = str | Number | None

# XML refuses most of these, and the rest would break a row or reverse the text after them.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff]+")


@dataclass(frozen=True)
class Table:
    tab: str
    """A short name, for a sheet's tab."""
    title: str
    headings: list[str]
    rows: list[list[Cell]]
    notes: list[str] = field(default_factory=list)
    grouped: bool = False
    """Neighbouring rows share their first cell, which paper prints once."""
    footnoted: bool = False
    """The last column holds sentences, which paper prints below the table."""
    fold_after: int | None = None
    """The columns after so many are years, which paper breaks into blocks."""

    @property
    def numeric(self) -> list[bool]:
        return [is_numeric(column) for column in zip(*self.rows, strict=True)]


@dataclass(frozen=True)
class Chart:
    path: str
    """Where the image goes, within the version."""
    title: str
    png: bytes


@dataclass(frozen=True)
class Profile:
    """One series in pictures and figures."""

    anchor: str
    title: str
    summary: str
    charts: list[Chart]
    caption: str
    warnings: list[str]
    values: Table


@dataclass(frozen=True)
class Example:
    subject: str
    detail: str
    series_id: str = ""


@dataclass(frozen=True)
class Finding:
    topic: str
    sentence: str
    count: int = 0
    examples: list[Example] = field(default_factory=list)
    tone: str = "plain"
    """good, bad, caution or plain."""
    section: str = ""
    """The anchor of the section that has the rest."""
    search: str = ""
    """What finds the rest in the table of series."""


@dataclass(frozen=True)
class Section:
    anchor: str
    title: str
    paragraphs: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    profiles: list[Profile] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    wide: bool = False
    """Its tables need the paper turned sideways."""


@dataclass(frozen=True)
class Report:
    lang: Language
    title: str
    subtitle: str
    imprint: str
    """Version, date and software."""
    credits: str
    sections: list[Section]

    @property
    def findings(self) -> list[Finding]:
        return [finding for section in self.sections for finding in section.findings]

    @property
    def profiles(self) -> list[Profile]:
        return [profile for section in self.sections for profile in section.profiles]

    def charts(self) -> Iterator[Chart]:
        return (chart for profile in self.profiles for chart in profile.charts)


def is_numeric(column: Iterable[Cell]) -> bool:
    return {type(cell) for cell in column if cell} == {Number}


def one_line(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def cell_text(cell: Cell) -> str:
    return cell.text if isinstance(cell, Number) else one_line(cell or "")
