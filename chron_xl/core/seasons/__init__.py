"""Describing seasons: decomposition, tables, tests, harmonics and the search for a period."""
