"""Optimisers, least squares, linear filters and test statistics, for any model to use."""
