"""The wizard's category Diagnostics: tests of a series, and of a model's residuals."""
