"""Simple, double and Holt's exponential smoothing. `fit` is the way in."""

from chron_xl.core.smoothing.model import SmoothingFit, fit

__all__ = ["SmoothingFit", "fit"]
