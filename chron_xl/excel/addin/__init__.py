"""Building chron_xl.xlam, which needs no Excel: its VBA, its ribbon and its package."""

from chron_xl.excel.addin.package import build

__all__ = ["build"]
