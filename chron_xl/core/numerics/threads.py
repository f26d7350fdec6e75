"""Linear algebra on one thread.

On matrices so small, more threads gain nothing and change the last digit. On a busy computer they
spin while they wait for each other, which makes a fit several times slower.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

_lock = threading.Lock()


@contextmanager
def one_thread() -> Iterator[None]:
    """A block that finds the limit set leaves it alone: it would restore one thread for good."""
    libraries = _libraries("scipy.linalg" in sys.modules)
    with ExitStack() as limits:
        with _lock:
            if any(library.num_threads != 1 for library in libraries.lib_controllers):
                limits.enter_context(libraries.limit(limits=1))
        yield


@cache
def _libraries(with_scipy: bool) -> Any:
    """Those that are loaded. The search takes milliseconds, so it is redone only for scipy's."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")
