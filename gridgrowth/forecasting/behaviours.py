"""The ways in which a series may behave. These numbers are all the defaults of auto's model.

The log of a series is a level that drifts and wanders, seen through yearly noise, and now and then
a year is exceptional. A behaviour is one size of yearly change, one weather and one pattern.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Single precision halves the time, and the logs are centred before they are filtered.
Singles = NDArray[np.float32]


class Weather(NamedTuple):
    """What an exceptional year is like, in units of the usual yearly change."""

    prior: float
    chance: float
    mean: float
    variance: float
    """Beyond that of a usual year."""
    lasting: float | None
    """The share of that variance that stays in the level. None: as in the pattern's usual years."""
    least_size: float = 0
    """The unit is at least this: a quiet network can meet a great storm too."""


class Pattern(NamedTuple):
    prior: float
    lasting: float
    """The share of the yearly change's variance that stays in the level."""
    drift_spread: float
    """How far the series' own drift may be from the expected one."""
    drift_alone: float = 0
    """The expected drift, where no pool tells it."""
    bend: float = 0
    """The spread of the drift's own yearly change."""


SIZES = np.geomspace(0.02, 1.3, 9)
_TYPICAL_SIZE, _SPREAD_OF_LOG_SIZE = 0.22, 0.8
_WEATHERS = (
    Weather(1, chance=0.05, mean=0, variance=10, lasting=None),  # calm, with heavy tails
    Weather(1, chance=0.12, mean=3, variance=6, lasting=0, least_size=0.3),  # stormy
    # Breaks: a new method of counting, a merger, or hours reported as minutes.
    Weather(0.01, chance=0.1, mean=0, variance=10, lasting=1, least_size=0.9),
)
_PATTERNS = (
    Pattern(1, lasting=0.02, drift_spread=0.005),  # steady
    Pattern(1, lasting=0.05, drift_spread=0.05),  # a gentle trend
    Pattern(0.5, lasting=0.1, drift_spread=0.12, drift_alone=-0.03),  # a steep trend
    Pattern(1, lasting=0.2, drift_spread=0.03),
    Pattern(1, lasting=0.55, drift_spread=0.015),
    Pattern(2, lasting=1, drift_spread=0.02),  # a random walk
    Pattern(6, lasting=1, drift_spread=0.02, drift_alone=-0.1, bend=0.035),  # reliability growth
)

SHAPE = (len(SIZES), len(_WEATHERS), len(_PATTERNS))


def _shares(weights: ArrayLike) -> Singles:
    return np.divide(weights, np.sum(weights)).astype(np.float32)


PRIORS = (
    # Student's t with 4 degrees of freedom, so that no size is ruled out.
    _shares((1 + (np.log(SIZES / _TYPICAL_SIZE) / _SPREAD_OF_LOG_SIZE) ** 2 / 4) ** -2.5),
    _shares([weather.prior for weather in _WEATHERS]),
    _shares([pattern.prior for pattern in _PATTERNS]),
)
"""For each axis of SHAPE, the weights of its values before any series is seen."""


class Behaviours(NamedTuple):
    """Variances, but for the means, the chance and the flag. An entry for each cell of SHAPE."""

    noise: Singles
    wander: Singles
    drift_alone: Singles
    drift_variance: Singles
    bend: Singles
    odd_chance: Singles
    odd_mean: Singles
    odd_noise: Singles
    odd_wander: Singles
    is_break: Singles


def _behaviour(size: float, weather: Weather, pattern: Pattern) -> tuple[float, ...]:
    odd_lasting = pattern.lasting if weather.lasting is None else weather.lasting
    odd_size = max(size, weather.least_size)
    return (
        size**2 * (1 - pattern.lasting),
        size**2 * pattern.lasting,
        pattern.drift_alone,
        pattern.drift_spread**2,
        pattern.bend**2,
        weather.chance,
        odd_size * weather.mean,
        odd_size**2 * weather.variance * (1 - odd_lasting),
        odd_size**2 * weather.variance * odd_lasting,
        weather.lasting == 1,
    )


_CELLS = [_behaviour(s, weather, p) for s in SIZES for weather in _WEATHERS for p in _PATTERNS]
GRID = Behaviours(*np.array(_CELLS, np.float32).T.copy())
