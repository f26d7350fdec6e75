"""Judging data and fits: outliers, autocorrelation, impulse responses and backtests."""
