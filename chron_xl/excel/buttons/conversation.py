"""A button at work: its logic runs in a thread, and VBA fetches its orders one at a time.

Every call from VBA returns within moments. Excel therefore shows progress, heeds Esc, redraws its
window, and never complains that another application is keeping it waiting.
"""

import queue
import threading
import time
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from chron_xl.core.errors import ChronError
from chron_xl.excel.idle import at_work
from chron_xl.functions.catalogue import INTERNAL_ERROR

Order = list[str | float | None]
"""A verb of ChronButtons.bas, then its arguments."""
Reply = list[list[object]]

POLL_SECONDS = 0.25
LONGEST_MESSAGE = 1000
"""A message box shows about 1,024 characters."""


class _Abandoned(BaseException):
    """Unwinds a button that Excel has given up on, past any handler of ordinary errors."""


class Conversation:
    """`ask` and `progress` are for the button's thread, the other methods for VBA's calls."""

    def __init__(self, label: str, work: Callable[["Conversation"], str]) -> None:
        self.cells: Sequence[Sequence[object]] = ()
        """What the current order is to write."""
        self._label = label
        self._status = f"chron_xl: {label}..."
        self._orders: queue.SimpleQueue[Order] = queue.SimpleQueue()
        self._replies: queue.SimpleQueue[Reply] = queue.SimpleQueue()
        self._awaiting_reply = self._abandoned = False
        self._status_due = 0.0
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def ask(self, *order: str | float | None) -> Reply:
        """Have VBA carry out an order, and wait for its answer."""
        self._orders.put([*order, ""])  # xlwings would send a lone verb as text, not as an array
        reply = self._replies.get()
        self._stop_if_abandoned()
        return reply

    def progress(self, done: int, total: int) -> None:
        """Set what the status bar will show next."""
        self._stop_if_abandoned()
        self._status = f"chron_xl: {self._label}, {done} of {total}. Esc stops it."

    def next_order(self, reply: Reply) -> Order:
        """Take the answer to the last order, and give the next."""
        if self._awaiting_reply:
            self._replies.put(reply)
        else:  # counted from here, so that a slow redraw cannot keep the orders back
            self._status_due = time.monotonic() + POLL_SECONDS
        if (left := self._status_due - time.monotonic()) > 0:
            with suppress(queue.Empty):
                order = self._orders.get(timeout=left)
                self._awaiting_reply = True
                return order
        self._awaiting_reply = False
        return ["status", self._status]

    def abandon(self) -> None:
        """End the thread at its next order or report of progress."""
        self._abandoned = True
        self._replies.put([])

    def _stop_if_abandoned(self) -> None:
        if self._abandoned:
            raise _Abandoned

    def _run(self, work: Callable[["Conversation"], str]) -> None:
        try:
            with at_work():
                message, succeeded = work(self), True
        except _Abandoned:
            return
        except (ChronError, OSError) as error:
            message, succeeded = str(error), False
        except BaseException as error:  # a Rust library's panic is no Exception
            frame = traceback.extract_tb(error.__traceback__)[-1]
            where = f"{type(error).__name__} in {Path(frame.filename).name}, line {frame.lineno}"
            message, succeeded = f"{INTERNAL_ERROR} ({where}). Please report it.", False
        self._orders.put(["done", fitted(message), succeeded])


def fitted(text: str, ending: str = "") -> str:
    """The text, cut if need be so that a message box also shows the whole ending."""
    ending = ending and f"\n\n{ending}"
    room = max(LONGEST_MESSAGE - len(ending), 3)
    return ((text if len(text) <= room else text[: room - 3] + "...") + ending).strip()
