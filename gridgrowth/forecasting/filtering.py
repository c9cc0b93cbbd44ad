"""A grid of possible behaviours, and a Kalman filter that follows a series under each of them.

Under every behaviour the log scale is a level that drifts and wanders, seen through yearly noise.
Now and then a year is exceptional: the filter weighs both readings of each year, then merges them.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# Single precision halves the time, and the logs are centred before they get here.
Singles = NDArray[np.float32]


@dataclass(frozen=True)
class Behaviours:
    """Each array has an entry for every cell of the grid, flattened."""

    priors: tuple[Singles, ...]
    """For each axis of the grid, the weights of its values before any series is seen."""
    noise: Singles
    wander: Singles
    drift_variance: Singles
    """How far a series' own drift may be from its pool's."""
    odd_chance: Singles
    odd_mean: Singles
    odd_noise: Singles
    odd_wander: Singles

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(prior) for prior in self.priors)


def behaviours(P: dict[str, Any]) -> Behaviours:
    sizes = np.geomspace(P["lo"], P["hi"], P["ns"])
    size_prior = (1 + (np.log(sizes / P["s0"]) / P["sw"]) ** 2 / 4) ** -2.5
    axes = [sizes, [0, 1], P["shares"], P["taus"]]
    priors = [size_prior, P["stormp"], P["sharep"], P["taup"]]
    size, stormy, share, spread = (g.ravel() for g in np.meshgrid(*axes, indexing="ij"))
    noise, wander = size**2 * (1 - share), size**2 * share
    columns = (
        noise,
        wander,
        spread**2,
        np.where(stormy, P["sp"], P["cp"]),
        stormy * size * P["sm"],
        np.where(stormy, size**2 * P["sv"], noise * P["cv"]),
        np.where(stormy, 0, wander * P["cv"]),
    )
    return Behaviours(
        tuple(np.float32(np.divide(prior, np.sum(prior))) for prior in priors),
        *(column.astype(np.float32) for column in columns),
    )


P = dict(
    lo=0.015,
    hi=1.6,
    ns=9,
    s0=0.18,
    sw=0.9,
    shares=[0.02, 0.2, 0.55, 0.95],
    sharep=[1, 1, 1, 1],
    taus=[0.005, 0.04, 0.12],
    taup=[2, 2, 1],
    stormp=[1, 1],
    sp=0.15,
    cp=0.08,
    sm=2.0,
    sv=4.0,
    cv=6.0,
    bend=0.0,
    dv=0.05,
    alpha=3.0,
    rounds=12,
    common=1.0,
    rec=1.0,
)
GRID = behaviours(P)


class State(NamedTuple):
    """A row for each series and a column for each behaviour."""

    level: Singles
    drift: Singles
    level_variance: Singles
    covariance: Singles
    drift_variance: Singles
    log_likelihood: Singles


def follow(logs: Singles, shared_drift_variance: float) -> State:
    """The state in the last year. NaN is a gap, and a series starts at its first value."""
    state = np.zeros((len(State._fields), len(logs), len(GRID.noise)), np.float32)
    started = np.zeros(len(logs), bool)
    for year in logs.T:
        _advance(State(*state))
        seen = ~np.isnan(year)
        if (going := seen & started).all():
            _observe(State(*state), year[:, None])
        elif going.any():
            part = state[:, going]
            _observe(State(*part), year[going, None])
            state[:, going] = part
        if (first := seen & ~started).any():
            for whole, start in zip(
                state, _start(year[first, None], shared_drift_variance), strict=True
            ):
                whole[first] = start
        started |= seen
    return State(*state)


def _start(seen: Singles, shared_drift_variance: float) -> tuple[Any, ...]:
    chance = GRID.odd_chance
    odd_variance = chance * (GRID.odd_noise + (1 - chance) * GRID.odd_mean**2)
    level = seen - chance * GRID.odd_mean
    return level, 0, GRID.noise + odd_variance, 0, GRID.drift_variance + shared_drift_variance, 0


def _advance(state: State) -> None:
    level, drift, level_variance, covariance, drift_variance, _ = state
    level += drift
    level_variance += 2 * covariance + drift_variance + GRID.wander
    covariance += drift_variance
    drift_variance += P["bend"] * GRID.drift_variance


def _observe(state: State, seen: Singles) -> None:
    level, drift, level_variance, covariance, drift_variance, log_likelihood = state
    error = seen - level
    odd_error = error - GRID.odd_mean
    odd_level_variance = level_variance + GRID.odd_wander
    odd_noise = GRID.noise + GRID.odd_noise
    precision = 1 / (level_variance + GRID.noise)
    odd_precision = 1 / (odd_level_variance + odd_noise)
    pull, odd_pull = error * precision, odd_error * odd_precision

    distance, odd_distance = error * pull, odd_error * odd_pull
    nearest = np.minimum(distance, odd_distance)
    usual = (1 - GRID.odd_chance) * np.sqrt(precision) * _fade(distance - nearest)
    odd = GRID.odd_chance * np.sqrt(odd_precision) * _fade(odd_distance - nearest)
    density = usual + odd
    log_likelihood += np.log(density) - 0.5 * nearest
    usual /= density
    odd /= density

    step, odd_step = level_variance * pull, odd_level_variance * odd_pull
    level += usual * step + odd * odd_step
    drift += covariance * (usual * pull + odd * odd_pull)

    doubt = usual * odd
    level_gap, drift_gap = odd_step - step, covariance * (odd_pull - pull)
    precision *= usual
    odd_precision *= odd
    kept, odd_kept = GRID.noise * precision, odd_noise * odd_precision
    drift_variance += doubt * drift_gap**2 - covariance**2 * (precision + odd_precision)
    level_variance[:] = level_variance * kept + odd_level_variance * odd_kept + doubt * level_gap**2
    covariance[:] = covariance * (kept + odd_kept) + doubt * level_gap * drift_gap


def _fade(squared_distance: Singles) -> Singles:
    """exp(-x/2), kept clear of the subnormal numbers on which processors crawl."""
    return np.exp(-0.5 * np.minimum(squared_distance, 80))
