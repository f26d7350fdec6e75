"""Settings that shorten a command, and that only a process of our own may take."""

import atexit
import gc
import os
import sys
from importlib.util import LazyLoader, find_spec, module_from_spec

_SELDOM_USED = ("f2py", "testing", "polynomial", "ctypeslib")
"""Parts of numpy that scipy loads as it starts, only to list them."""


def tune_process() -> None:
    """To call before numpy is imported."""
    # OpenBLAS would start a thread a core, which spin and gain nothing on matrices so small.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # typer checks options with pydantic, which would search every installed package for plugins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    # Modules and sheets are many small objects that stay, and Python would go over them often.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def load_numpy() -> None:
    """Its seldom used parts are loaded only if they are used."""
    import numpy as np

    for part in _SELDOM_USED:
        name = f"numpy.{part}"
        if name not in sys.modules and (spec := find_spec(name)) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            module = sys.modules[name] = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(np, part, module)
