"""What auto expects of each series in any year after its origin: a distribution of its log."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from gridgrowth.forecasting import filtering as F
from gridgrowth.forecasting.filtering import P, Singles, State
from gridgrowth.forecasting.history import Floats, Integers

_LOGISTIC_WIDTH = np.float32(np.sqrt(3) / np.pi)
_HALVINGS = 22


@dataclass(frozen=True)
class Belief:
    """A mixture of logistic distributions, and a chance of a perfect year. A row for each series.

    The arrays after `perfect` have a column for each part of the mixture.
    """

    centre: Floats
    """The rest is measured from here. Infinite if every year was at a limit; NaN with no years."""
    perfect: Floats
    weight: Singles
    level: Singles
    drift: Singles
    variance: Singles
    variance_per_year: Singles
    variance_per_year_squared: Singles

    def quantile(self, share: float, ahead: Integers) -> Floats:
        """The log that is not exceeded with that probability, `ahead` years after the origin."""
        wanted = (share - self.perfect) / (1 - self.perfect)
        inside = np.clip(wanted, 1e-9, 1 - 1e-9).astype(np.float64)
        middle, width = self._parts(ahead)
        ends = middle + width * np.log(inside / (1 - inside)).astype(np.float32)[:, None]
        low, high = ends.min(axis=1), ends.max(axis=1)
        sharpness, goal = 0.5 / width, (2 * inside - 1).astype(np.float32)
        for _ in range(_HALVINGS):
            guess = (low + high) / 2
            short = self._balance(guess, middle, sharpness) < goal
            low, high = np.where(short, guess, low), np.where(short, high, guess)
        found = self.centre + (low + high) / 2
        return np.where((wanted <= 0) & np.isfinite(found), -np.inf, found)

    def chance(self, logs: Floats, ahead: Integers) -> Floats:
        """The probability of a year at or below `logs`. NaN where the spread is unknown."""
        middle, width = self._parts(ahead)
        centre = np.where(np.isfinite(self.centre), self.centre, np.nan)
        balance = self._balance(logs - centre, middle, 0.5 / width)
        # The weights sum to 1 only to within rounding.
        share = np.clip((1 + balance / self.weight.sum(axis=1, dtype=float)) / 2, 0, 1)
        return self.perfect + (1 - self.perfect) * share

    def _parts(self, ahead: Integers) -> tuple[Singles, Singles]:
        years = ahead.astype(np.float32)[:, None]
        growth = self.variance_per_year + years * self.variance_per_year_squared
        return self.level + years * self.drift, _LOGISTIC_WIDTH * np.sqrt(
            self.variance + years * growth
        )

    def _balance(self, at: Any, middle: Singles, sharpness: Singles) -> Any:
        """The probability below `at` less that above it."""
        return np.einsum("sp,sp->s", self.weight, np.tanh((at[:, None] - middle) * sharpness))


def summarise(
    state: State, weights: Singles, centre: Floats, drift: float, perfect: Floats
) -> Belief:
    """Merge the behaviours of each size and storminess, then split usual years from odd ones."""
    GRID = F.GRID
    groups = GRID.shape[0] * GRID.shape[1]

    def grouped(cells: Singles) -> Singles:
        return np.broadcast_to(cells, weights.shape).reshape(len(weights), groups, -1)

    weight = grouped(weights).sum(axis=2)
    within = grouped(weights) / weight[:, :, None]

    def mean(cells: Singles) -> Singles:
        return np.einsum("sgc,sgc->sg", within, grouped(cells))

    level, own_drift = mean(state.level), mean(state.drift)
    level_gap = (grouped(state.level) - level[:, :, None]).reshape(weights.shape)
    drift_gap = (grouped(state.drift) - own_drift[:, :, None]).reshape(weights.shape)
    jumps = GRID.odd_chance * GRID.odd_wander
    variance = mean(state.level_variance + level_gap**2 + (GRID.noise - jumps))
    per_year = mean(2 * (state.covariance + level_gap * drift_gap) + (GRID.wander + jumps))
    odd_chance = mean(GRID.odd_chance)
    return Belief(
        centre,
        perfect,
        np.hstack([weight * (1 - odd_chance), weight * odd_chance]),
        np.hstack([level, level + mean(GRID.odd_mean)]),
        np.tile(own_drift + np.float32(drift), 2),
        np.hstack([variance, variance + mean(GRID.odd_noise + GRID.odd_wander)]),
        np.tile(per_year, 2),
        np.tile(mean(state.drift_variance + drift_gap**2), 2),
    )
