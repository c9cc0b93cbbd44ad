"""Declared corrections to a publisher's misprints."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gridgrowth.errors import UsageError, choices_hint
from gridgrowth.series import Selector, select
from gridgrowth.validity import is_possible, show_value
from gridgrowth.vocabulary.indicators import INDICATORS
from gridgrowth.vocabulary.units import UNITS, in_stored_unit


@dataclass(frozen=True)
class Correction:
    select: Selector
    year: int
    printed: float
    """The misprint, in the stored unit. Any other value in its place is left alone."""
    value: float
    reason: str

    def check(self, indicator: str) -> None:
        mended = pd.DataFrame({"indicator": [indicator], "year": self.year, "value": self.value})
        if not is_possible(mended).all():
            raise UsageError(f"value {show_value(indicator, self.value)} is impossible.")

    def matches(self, observations: pd.DataFrame) -> NDArray[np.bool_]:
        misprinted = np.isclose(observations["value"], self.printed, rtol=1e-9, atol=0)
        misprinted &= observations["year"].to_numpy() == self.year
        return misprinted & select(observations, self.select)


def corrected(observations: pd.DataFrame, corrections: Sequence[Correction]) -> pd.DataFrame:
    """The observations with their misprints mended, and a `reason` that is empty elsewhere."""
    result = observations.assign(reason="")
    for correction in corrections:
        result.loc[correction.matches(observations), ["value", "reason"]] = (
            correction.value,
            correction.reason,
        )
    return result


def stored_value(indicator: str, value: float, unit: str | None) -> float:
    """A number from the settings in the stored unit."""
    stored = UNITS[INDICATORS[indicator].unit]
    converted = in_stored_unit(value, unit, stored)
    if converted is None:
        units = [name for name, each in UNITS.items() if each.dimension == stored.dimension]
        raise UsageError(f"{indicator} needs a unit. {choices_hint(unit or '', units)}")
    return converted
