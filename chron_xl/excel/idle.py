"""Loading, while the user is idle, what the first formula did not need.

Nothing is loaded while a formula or a button works: two threads that import one package can each
find it half made.
"""

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress

QUIET_SECONDS = 1.0

_loading = threading.RLock()
_at_work: list[None] = []
_quiet_from = math.inf
"""The first call comes as soon as the server has started, so nothing is loaded before it."""


@contextmanager
def at_work() -> Iterator[None]:
    """Wait for the step that is being loaded, and keep the next one back."""
    global _quiet_from
    _at_work.append(None)
    try:
        with _loading:
            pass
        yield
    finally:
        _quiet_from = time.monotonic() + QUIET_SECONDS
        _at_work.pop()


def load_when_idle(steps: Iterable[Callable[[], object]]) -> threading.Thread:
    """Run the steps in a thread, each once all has been quiet for a moment."""

    def load() -> None:
        waiting, more = iter(steps), True
        while more:
            with _loading:
                if idle := not _at_work and time.monotonic() >= _quiet_from:
                    more = _run_next(waiting)
            if not idle:
                time.sleep(QUIET_SECONDS / 4)

    thread = threading.Thread(target=load, daemon=True)
    thread.start()
    return thread


def _run_next(steps: Iterator[Callable[[], object]]) -> bool:
    with suppress(Exception):  # the formula that needs it will say what is wrong
        if (step := next(steps, None)) is None:
            return False
        step()
    return True
