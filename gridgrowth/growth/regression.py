"""Polynomial least squares for many series at once, on statsmodels OLS."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import comb

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# Residuals this far below the values themselves are rounding, and the fit is exact.
_ROUNDING = 8 * np.finfo(float).eps


@dataclass(frozen=True)
class Regression:
    """Fits of one design. Arrays have a row for each series."""

    centre: float
    half_range: float
    scaled_params: Floats
    """Coefficients of the powers of (x - centre) / half_range."""
    unit_covariance: Floats
    """Covariance of `scaled_params` for a residual variance of 1."""
    residual_squares: Floats
    total_squares: Floats
    df_residual: int

    @property
    def degree(self) -> int:
        return self.scaled_params.shape[1] - 1

    @property
    def params(self) -> Floats:
        """Coefficients of x^0, x^1, ..."""
        return _combine(self.scaled_params, self._to_raw())

    @property
    def variance(self) -> Floats:
        """Of the residuals. NaN where the curve has as many parameters as there are points."""
        return self.residual_squares / (self.df_residual or np.nan)

    @property
    def standard_errors(self) -> Floats:
        to_raw = self._to_raw()
        return np.sqrt(np.outer(self.variance, np.diag(to_raw @ self.unit_covariance @ to_raw.T)))

    @property
    def r_squared(self) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.maximum(1 - self.residual_squares / self.total_squares, 0)

    @property
    def f_statistic(self) -> Floats:
        explained = np.maximum(self.total_squares - self.residual_squares, 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            return explained / self.degree / self.variance

    def predict(self, x: Floats) -> Floats:
        return _combine(self.scaled_params, self._design(x))

    def prediction_errors(self, x: Floats) -> Floats:
        """Standard error of a new observation at each x."""
        design = self._design(x)
        leverage = ((design @ self.unit_covariance) * design).sum(axis=1)
        return np.sqrt(np.outer(self.variance, 1 + leverage))

    def _design(self, x: Floats) -> Floats:
        return np.vander((x - self.centre) / self.half_range, self.degree + 1, increasing=True)

    def _to_raw(self) -> Floats:
        matrix = np.zeros((self.degree + 1, self.degree + 1))
        for power in range(self.degree + 1):
            for raw in range(power + 1):
                shift = (-self.centre) ** (power - raw)
                matrix[raw, power] = comb(power, raw) * shift / self.half_range**power
        return matrix


def regress(x: Floats, y: Floats, degree: int) -> Regression:
    """Fit each row of `y` on the powers of `x`, which needs more than `degree` distinct points.

    x is scaled to [-1, 1] and y is centred: raw powers of time lose most of their digits.
    """
    # It takes seconds to import, and most who import this module only evaluate a curve.
    from statsmodels.regression.linear_model import OLS

    centre, half_range = float(x.max() + x.min()) / 2, float(x.max() - x.min()) / 2
    design = np.vander((x - centre) / half_range, degree + 1, increasing=True)
    level = np.where(np.ptp(y, axis=1) == 0, y[:, 0], y.mean(axis=1))[:, None]
    centred = y - level
    result = OLS(centred.T, design, hasconst=True).fit()
    params = np.array(result.params).reshape(degree + 1, len(y)).T
    residual_squares = ((centred - _combine(params, design)) ** 2).sum(axis=1)
    exact = residual_squares <= _ROUNDING**2 * (y**2).sum(axis=1)
    params[:, :1] += level
    return Regression(
        centre,
        half_range,
        params,
        result.normalized_cov_params,
        np.where(exact | (len(x) == degree + 1), 0, residual_squares),
        (centred**2).sum(axis=1),
        len(x) - degree - 1,
    )


def shared_designs(
    usable: NDArray[np.bool_], first_years: NDArray[np.int64]
) -> Iterator[tuple[NDArray[np.intp], NDArray[np.intp]]]:
    """Rows that have the same usable columns and the same first year, with those columns."""
    if not len(usable):
        return
    keys = np.column_stack([np.packbits(usable, axis=1), first_years])
    order = np.lexsort(keys.T)
    starts = np.flatnonzero((np.diff(keys[order], axis=0) != 0).any(axis=1)) + 1
    for rows in np.split(order, starts):
        yield rows, np.flatnonzero(usable[rows[0]])


def _combine(params: Floats, weights: Floats) -> Floats:
    """params @ weights.T without BLAS, whose last digit can vary with the number of threads."""
    return np.einsum("sp,np->sn", params, weights)
