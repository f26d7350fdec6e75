"""Buys-Ballot's filter and Féron's generalised trend: `fit`, and series drawn from the model."""

from chron_xl.core.buys_ballot.model import MAX_HARMONICS, BuysBallotFit, fit
from chron_xl.core.buys_ballot.paths import simulate

__all__ = ["MAX_HARMONICS", "BuysBallotFit", "fit", "simulate"]
