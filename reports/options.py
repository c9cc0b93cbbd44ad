"""What a user can choose about a report. This module stays light: the settings import it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, get_args

from gridgrowth.errors import UsageError, choices_hint
from gridgrowth.vocabulary.terms import Language

if TYPE_CHECKING:
    from gridgrowth.series import Selector

FORMATS = ("html", "xlsx", "docx", "markdown", "csv", "charts")


@dataclass(frozen=True)
class ReportOptions:
    lang: Language = "en"
    formats: tuple[str, ...] = FORMATS
    """CSV and the manifest are written whatever this says: diff and verify need them."""
    title: str | None = None
    charts: tuple["Selector", ...] = ()
    """The series to chart. With none, the most notable ones are."""
    max_charts: int = 20
    """The most series that are charted, whether selected or notable."""

    def __post_init__(self) -> None:
        if self.lang not in get_args(Language):
            hint = choices_hint(self.lang, get_args(Language))
            raise UsageError(f"lang cannot be {self.lang!r}. {hint}")
        for name in self.formats:
            if name not in FORMATS:
                raise UsageError(f"formats has no {name!r}. {choices_hint(name, FORMATS)}")
        if self.max_charts < 0:
            raise UsageError(f"max_charts must be 0 or more, not {self.max_charts}.")
