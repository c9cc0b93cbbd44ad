"""What the stages share while one file is read."""

from dataclasses import dataclass, field

from gridgrowth.errors import Problem
from gridgrowth.reading.footnotes import Footnotes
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
    told: set[str] = field(default_factory=set)
    """A title or a note bears on many cells, but is explained once."""

    @property
    def defaults(self) -> Facts:
        return self.job.stated.facts | self.titles

    def role(self, header: str) -> str:
        return self.job.layout.role(header) or role_of(header)

    def explain(self, line: str) -> None:
        if line not in self.told:
            self.told.add(line)
            self.job.explanation.append(f"  {line}")

    def warn(self, line: str) -> None:
        name = self.table.sheet.grid.name
        self.job.warn(line, name)
        self.explain(line)

    def leave_out(self) -> bool:
        """Whether the title says that the values are not the indicator's own. If so, warn."""
        reason = self.titles.get("qualified")
        if reason and (
            self.job.stated.facts.keys() & {"indicator", "events"} or self.job.layout.sums
        ):
            self.warn(f"the table {reason}. It is read as stated.")
        elif reason:
            self.titles.setdefault(
                "left_out",
                f"{reason}. Pass --set basis=NAME to store it as a series of its own, "
                "or --set indicator=NAME if it is that indicator after all",
            )
        if reason := self.titles.get("left_out"):
            self.warn(f"the table at row {self.table.header[0] + 1} is left out: it {reason}.")
        return bool(reason)

    def marked(self, text: str) -> Facts:
        """What a footnote says of the mark that ends the text."""
        text = text.replace("＊", "*")
        return self.footnotes.marks.get(text[len(text.rstrip("*†‡")) :], {})


def describe(facts: Facts) -> str:
    names = {"events": "basis", "method": "standard"}
    shown = {
        key: value for key, value in facts.items() if value and key not in ("part", "qualified")
    }
    if "unit" in shown:
        shown["unit"] = shown["unit"].replace("|", " ").split()[0]
    said = [f"{names.get(key, key)} {value}" for key, value in shown.items()]
    return ", ".join([*said, *(["part of a sum"] if "part" in facts else [])])


def listed(texts: list[str], most: int = 5) -> str:
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more
