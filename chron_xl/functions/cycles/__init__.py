"""The wizard's category Cycles: periods that are not known, and harmonics."""
