"""xlwings, imported so that it cannot end an Excel. No other module may import it.

On Windows it registers an exit hook that runs `taskkill /F` on every Excel without a window, which
may be another program's, with unsaved work.
"""

import atexit
import sys

try:
    import xlwings as xw  # noqa: TID251
finally:  # an import that fails may have registered the hook too
    if windows := sys.modules.get("xlwings._xlwindows"):
        atexit.unregister(windows.cleanup)

__all__ = ["xw"]
