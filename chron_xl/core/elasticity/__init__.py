"""The elasticity models that Dourille starts from. `fit` is the way in."""

from chron_xl.core.elasticity.model import Elasticity, fit

__all__ = ["Elasticity", "fit"]
