"""Made-up histories whose noise-free course is known, and AUTO_FORECAST run on them."""

import datetime as dt

import numpy as np

from chron_xl import call
from tests.support import numbers

SUMMER = np.array([0.8, 0.78, 0.9, 1, 1.08, 1.2, 1.25, 1.15, 1.02, 0.92, 0.85, 1.05])
WINTER = np.array([1.5, 1.4, 1.2, 0.95, 0.75, 0.6, 0.55, 0.55, 0.7, 1.0, 1.3, 1.5])
QUARTERS = np.array([0.85, 1.05, 0.8, 1.3])
SHOP = np.array([1, 1.05, 1.1, 1.1, 1.3, 0.7, 0.4])
OFFICE = np.array([1.05, 1.08, 1.08, 1.07, 1.02, 0.88, 0.82])
WEEKS = 1 + 0.3 * np.sin(np.arange(52) * 2 * np.pi / 52)
HOURS = 1 + 0.4 * np.sin(np.arange(24) * np.pi / 12)


def noisy(seed, truth, noise=0.04):
    return truth * np.random.default_rng(seed).lognormal(0, noise, len(truth))


def history(seed, length, shape=SUMMER, growth=0.002, noise=0.04):
    """The course, and a noisy copy of it."""
    truth = 1000 * (1 + growth * np.arange(length)) * np.resize(shape, length)
    return truth, noisy(seed, truth, noise)


def days(count, start=dt.date(2020, 1, 1), step=1):
    return [start + dt.timedelta(step * i) for i in range(count)]


def shown(show, values, period, horizon=None, **more):
    cells = [None if np.isnan(value) else float(value) for value in values]
    return call("AUTO_FORECAST", cells, period, horizon, show=show, **more)


def interval(values, period, horizon, **more):
    """Forecast, lower and upper."""
    return numbers(shown("interval", values, period, horizon, **more)).reshape(-1, 3).T


def forecast(values, period, horizon, **more):
    return interval(values, period, horizon, **more)[0]


def said(kind, values, period, horizon=None, **more):
    """The warnings, or the notes, as one text."""
    return " ".join(t for k, t in shown("notes", values, period, horizon, **more) if k == kind)


def wape(found, truth):
    return np.abs(found - truth).sum() / np.abs(truth).sum()


def spoiled_error(seed, length, shape, where, factor, lasting=1.0, noise=0.04):
    """The error over the next period, once the values at `where` are multiplied by `factor`."""
    truth, values = history(seed, length + len(shape), shape, noise=noise)
    values = values[:length]
    values[where] *= factor
    return wape(forecast(values, len(shape), len(shape)), lasting * truth[length:])
