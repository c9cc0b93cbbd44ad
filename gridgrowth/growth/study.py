"""A study: which series to fit, over which years, with which models."""

from dataclasses import dataclass, field

from gridgrowth.errors import UsageError, choices_hint
from gridgrowth.series import Selector
from gridgrowth.validity import FIRST_YEAR, LAST_YEAR
from gridgrowth.vocabulary.growth_views import MAX_DEGREE

MODELS = ("power", "polynomial")
QUANTITIES = ("rate", "coefficient")


@dataclass(frozen=True)
class Study:
    name: str = ""
    select: Selector = field(default_factory=dict)
    first_year: int | None = None
    last_year: int | None = None
    models: tuple[str, ...] = MODELS
    quantities: tuple[str, ...] = QUANTITIES
    degree: int = MAX_DEGREE
    alpha: float = 0.10

    def __post_init__(self) -> None:
        for key, known in (("models", MODELS), ("quantities", QUANTITIES)):
            if not getattr(self, key):
                raise UsageError(f"{key} is empty. {choices_hint('', known)}")
            for name in getattr(self, key):
                if name not in known:
                    raise UsageError(f"{key} has no {name!r}. {choices_hint(name, known)}")
        if self.degree not in range(1, MAX_DEGREE + 1):
            raise UsageError(f"degree must be from 1 to {MAX_DEGREE}, not {self.degree}.")
        if not 0 < self.alpha < 1:
            raise UsageError(f"alpha must be between 0 and 1, such as 0.10, not {self.alpha}.")
        for key in ("first_year", "last_year"):
            if getattr(self, key) not in (None, *range(FIRST_YEAR, LAST_YEAR + 1)):
                raise UsageError(f"{key} must be a year from {FIRST_YEAR} to {LAST_YEAR}.")
        if (self.first_year or FIRST_YEAR) > (self.last_year or LAST_YEAR):
            raise UsageError(f"first_year {self.first_year} is after last_year {self.last_year}.")

    @property
    def has_window(self) -> bool:
        return self.first_year is not None or self.last_year is not None
