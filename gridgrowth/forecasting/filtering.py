"""A Kalman filter that follows many series under every behaviour at once."""

from typing import NamedTuple

import numpy as np

from gridgrowth.forecasting.behaviours import GRID, Singles


class State(NamedTuple):
    """A row for each series and a column for each behaviour. The steps below change it in place."""

    level: Singles
    drift: Singles
    level_variance: Singles
    covariance: Singles
    drift_variance: Singles
    log_likelihood: Singles


def follow(logs: Singles, alone: bool) -> State:
    """The state in the last year. NaN is a gap, and a series starts at its first value.

    Unless a series is `alone`, its pool's drift has been taken out of `logs`.
    """
    state = np.zeros((len(State._fields), len(logs), len(GRID.noise)), np.float32)
    started = np.zeros(len(logs), bool)
    for year in logs.T:
        if started.any():
            _advance(State(*state))
        seen = ~np.isnan(year)
        if (going := seen & started).all():
            _observe(State(*state), year[:, None])
        elif going.any():
            part = state.compress(going, axis=1)
            _observe(State(*part), year[going, None])
            state[:, going] = part
        if (first := seen & ~started).any():
            state[:, first] = _start(year[first, None], alone)
        started |= seen
    return State(*state)


def _start(seen: Singles, alone: bool) -> State:
    chance = GRID.odd_chance
    odd_variance = chance * (GRID.odd_noise + (1 - chance) * GRID.odd_mean**2)
    zero = np.zeros((len(seen), len(chance)), np.float32)
    return State(
        level=seen - chance * GRID.odd_mean,
        drift=zero + GRID.drift_alone * alone,
        level_variance=zero + GRID.noise + odd_variance,
        covariance=zero,
        drift_variance=zero + GRID.drift_variance,
        log_likelihood=zero,
    )


def _advance(state: State) -> None:
    level, drift, level_variance, covariance, drift_variance, _ = state
    level += drift
    level_variance += 2 * covariance + drift_variance + GRID.wander
    covariance += drift_variance
    drift_variance += GRID.bend


def _observe(state: State, seen: Singles) -> None:
    """Update as if the year were usual and as if it were odd, and merge the two by their odds."""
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
