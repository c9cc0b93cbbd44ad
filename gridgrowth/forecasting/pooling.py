"""What a pool of comparable series teaches: their shared drift, and which behaviours are usual."""

from dataclasses import dataclass

import numpy as np

from gridgrowth.forecasting import filtering as F
from gridgrowth.forecasting.filtering import P, Singles, State, follow
from gridgrowth.forecasting.history import Floats


@dataclass(frozen=True)
class Lesson:
    drift: float
    drift_variance: float
    votes: Singles
    """For each series that was learned from, its weights for the values of every axis."""


def no_lesson() -> Lesson:
    return Lesson(0.0, P["dv"] ** 2, np.zeros((0, sum(F.GRID.shape)), np.float32))


def learn(logs: Floats) -> Lesson:
    drift, variance = _shared_drift(logs)
    likelihood = _likelihood(follow(detrended(logs, drift)[0], variance))
    votes = np.zeros((len(logs), sum(F.GRID.shape)), np.float32)
    for _ in range(P["rounds"]):
        votes = _votes(_weights(likelihood, votes.sum(axis=0) - votes))
    return Lesson(drift, variance, votes)


def weigh(state: State, votes_of_others: Singles) -> Singles:
    """The probability of each behaviour, for each series."""
    return _weights(_likelihood(state), votes_of_others)


def detrended(logs: Floats, drift: float) -> tuple[Singles, Floats]:
    """The logs less the drift and less each series' mean, and that mean as of the last year."""
    flat = logs - drift * np.arange(1 - logs.shape[1], 1)
    seen = ~np.isnan(flat)
    # Summed in order, so that empty years before a series cannot change the last digit.
    centre = np.where(seen, flat, 0).cumsum(axis=1)[:, -1] / np.maximum(seen.sum(axis=1), 1)
    return (flat - centre[:, None]).astype(np.float32), centre


def _shared_drift(logs: Floats) -> tuple[float, float]:
    index = _index(logs)
    state = follow(index[None].astype(np.float32), P["dv"] ** 2)
    weights = weigh(state, no_lesson().votes.sum(axis=0, keepdims=True))
    drift = float((weights * state.drift).sum())
    variance = float((weights * (state.drift_variance + (state.drift - drift) ** 2)).sum())
    trust = 1 - 1 / len(logs)
    return trust * drift, trust * variance * P["common"] + (1 - trust) * P["dv"] ** 2


def _index(logs: Floats) -> Floats:
    """The pool's typical path, by alternating robust means of series and of years."""
    seen = ~np.isnan(logs)
    logs, weights = np.where(seen, logs, 0), seen.astype(float)
    pairs = seen[:, 1:] & seen[:, :-1]
    steps = np.where(pairs, np.diff(logs), 0).sum(axis=0) / np.maximum(pairs.sum(axis=0), 1)
    index = np.concatenate([[0], steps.cumsum()])
    for _ in range(10):
        own = ((logs - index) * weights).sum(axis=1) / weights.sum(axis=1)
        rest = logs - own[:, None]
        index = (rest * weights).sum(axis=0) / np.maximum(weights.sum(axis=0), 1e-12)
        misfit = np.abs(rest - index)
        usual = max(2 * float(np.median(misfit[seen])), 0.01)
        weights = seen * usual / np.maximum(misfit, usual)
    return np.where(seen.any(axis=0), index, np.nan)


def _likelihood(state: State) -> Singles:
    best = state.log_likelihood.max(axis=1, keepdims=True)
    return np.exp(np.maximum(state.log_likelihood - best, -40))


def _weights(likelihood: Singles, votes: Singles) -> Singles:
    prior = np.ones((len(votes), 1), np.float32)
    per_axis = np.split(votes, np.cumsum(F.GRID.shape)[:-1], axis=1)
    for default, counts in zip(F.GRID.priors, per_axis, strict=True):
        axis = P["alpha"] * default + np.maximum(counts, 0)
        prior = (prior[:, :, None] * axis[:, None, :]).reshape(len(votes), -1)
    weights = likelihood * prior
    return weights / weights.sum(axis=1, keepdims=True)


def _votes(weights: Singles) -> Singles:
    cells = weights.T.copy().reshape(*F.GRID.shape, -1)
    axes = range(len(F.GRID.shape))
    return np.concatenate([cells.sum(axis=tuple(a for a in axes if a != kept)) for kept in axes]).T
