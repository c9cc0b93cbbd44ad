"""Declared corrections to a publisher's misprints."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gridgrowth.series import Selector, select


@dataclass(frozen=True)
class Correction:
    select: Selector
    year: int
    printed: float
    """The misprint, in the stored unit. Any other value in its place is left alone."""
    value: float
    reason: str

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
