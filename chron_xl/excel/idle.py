"""Loading, while the user is idle, what the first formula did not need.

Nothing is loaded while a formula or a button works: two threads that import one package can each
find it half made.
"""

import math
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module

QUIET_SECONDS = 1.0

_loading = threading.Lock()
_at_work: list[None] = []
_quiet_from = math.inf
"""The first call comes as soon as the server has started, so nothing is loaded before it."""


@contextmanager
def at_work() -> Iterator[None]:
    """Wait for the module that is being loaded, and keep the next one back."""
    global _quiet_from
    _at_work.append(None)
    try:
        with _loading:
            pass
        yield
    finally:
        _quiet_from = time.monotonic() + QUIET_SECONDS
        _at_work.pop()


def load_when_idle(modules: Iterable[str]) -> threading.Thread:
    """Import the modules in a thread, each once all has been quiet for a moment."""

    def load() -> None:
        for name in modules:
            while not _import_if_idle(name):
                time.sleep(QUIET_SECONDS / 4)

    thread = threading.Thread(target=load, daemon=True)
    thread.start()
    return thread


def _import_if_idle(name: str) -> bool:
    with _loading:
        if _at_work or time.monotonic() < _quiet_from:
            return False
        with suppress(Exception):  # the formula that needs it will say what is wrong
            import_module(name)
        return True
