"""95 % intervals for counts and for means, and the results built on them."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from netrel.results import Interval, Reliability

_TAIL = 0.025


def binomial_interval(count: int, samples: int) -> Interval:
    """The Clopper-Pearson interval, which covers at least 95 % of the time even near 0 and 1."""
    low = special.betaincinv(count, samples - count + 1, _TAIL) if count else 0.0
    high = special.betaincinv(count + 1, samples - count, 1 - _TAIL) if count < samples else 1.0
    return Interval(float(low), float(high))


def binomial_error(count: int, samples: int) -> float:
    """The standard error of a share. A count of none or all is taken as half a sample away."""
    rarer = max(min(count, samples - count), 0.5)
    return math.sqrt(rarer * (samples - rarer) / samples) / samples


def t_quantile(samples: int) -> float:
    """How many standard errors the interval of a mean of ``samples`` values reaches each way."""
    return float(special.stdtrit(samples - 1, 1 - _TAIL)) if samples > 1 else math.inf


def mean_interval(values: ArrayLike, low: float = -math.inf, high: float = math.inf) -> Interval:
    """Student's interval for the mean of independent values, kept within ``low`` and ``high``.

    One value says nothing of the spread, and gives the whole range.
    """
    data = np.asarray(values, dtype=float)
    if len(data) < 2:
        return Interval(low, high)
    mean = float(data.mean())
    reach = t_quantile(len(data)) * float(data.std(ddof=1)) / math.sqrt(len(data))
    return Interval(max(mean - reach, low), min(mean + reach, high))


def complement(interval: Interval) -> Interval:
    """The interval of 1 − x, rounded outwards so that it never closes to a point."""
    low, high = 1.0 - interval.high, 1.0 - interval.low
    if 1.0 - low < interval.high:
        low = math.nextafter(low, 0.0)
    if 1.0 - high > interval.low:
        high = math.nextafter(high, 1.0)
    return Interval(low, high)


def from_counts(
    failures: int, samples: int, *, seed: int, method: str = "monte-carlo", note: str = ""
) -> Reliability:
    """The estimate from ``failures`` failed states among ``samples`` independent ones."""
    failures, samples = int(failures), int(samples)
    return Reliability(
        reliability=(samples - failures) / samples,
        unreliability=failures / samples,
        standard_error=binomial_error(failures, samples),
        interval=binomial_interval(samples - failures, samples),
        unreliability_interval=binomial_interval(failures, samples),
        method=method,
        samples=samples,
        seed=seed,
        note=note,
    )


def relative_half_width(result: Reliability) -> float:
    """Half the interval's width over the unreliability: what ``precision`` asks for."""
    low, high = result.unreliability_interval
    if low == high:
        return 0.0
    return (high - low) / 2 / result.unreliability if result.unreliability else math.inf
