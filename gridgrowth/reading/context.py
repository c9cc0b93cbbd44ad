"""What the stages share while one file is read."""

from dataclasses import dataclass, field

from gridgrowth.errors import Problem
from gridgrowth.reading.captions import Footnotes
from gridgrowth.reading.layout import Layout
from gridgrowth.reading.phrases import Facts, role_of
from gridgrowth.reading.stated import Stated
from gridgrowth.reading.tables import Table


@dataclass
class Job:
    file: str
    layout: Layout
    stated: Stated
    problems: list[Problem] = field(default_factory=list)
    explanation: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    used: set[str] = field(default_factory=set)
    """The stated keys that some value took."""

    def warn(self, line: str, sheet: str = "") -> None:
        self.warnings.append(str(Problem(self.file, f"{sheet}!", line)))

    def problem(self, cell: str, cause: str, cause_zh: str = "") -> None:
        self.problems.append(Problem(self.file, cell, cause, cause_zh))


@dataclass
class Setting:
    """A table, and what is said of it from outside its cells."""

    job: Job
    table: Table
    titles: Facts
    footnotes: Footnotes
    sheet_entity: str = ""
    """The sheet's name, which is the entity if the table gives none."""

    @property
    def defaults(self) -> Facts:
        return self.job.stated.facts | self.titles

    def role(self, header: str) -> str:
        return self.job.layout.role(header) or role_of(header)

    def explain(self, line: str) -> None:
        self.job.explanation.append(f"  {line}")

    def warn(self, line: str) -> None:
        name = self.table.sheet.grid.name
        self.job.warn(line, name)
        self.explain(line)

    def marked(self, text: str) -> Facts:
        """What a footnote says of the mark that ends the text."""
        text = text.replace("＊", "*")
        return self.footnotes.marks.get(text[len(text.rstrip("*†‡")) :], {})


def describe(facts: Facts) -> str:
    names = {"events": "basis", "method": "standard"}
    shown = {key: value for key, value in facts.items() if value and key != "part"}
    if "unit" in shown:
        shown["unit"] = shown["unit"].replace("|", " ").split()[0]
    said = [f"{names.get(key, key)} {value}" for key, value in shown.items()]
    return ", ".join([*said, *(["part of a sum"] if "part" in facts else [])])


def listed(texts: list[str], most: int = 5) -> str:
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more
