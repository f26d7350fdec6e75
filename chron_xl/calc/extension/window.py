"""What the user sees of the extension at work: messages, progress and one step to undo."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Iterator

from . import Uno

TITLE = "chron_xl"
_OK_BUTTON = 1
_WARNING_BAR = 2
_waiting: dict[str, str] = {}
"""The message for each document that is still loading, and so has no window."""


def tell(document: Uno, kind: Uno, message: str) -> None:
    """Show a message box. `kind` is a com.sun.star.awt.MessageBoxType."""
    if controller := document.getCurrentController():
        window = controller.getFrame().getContainerWindow()
        box = window.getToolkit().createMessageBox(window, kind, _OK_BUTTON, TITLE, message)
        if not box.execute():  # a headless Calc cancels every box unseen
            print(f"{TITLE}: {message}", file=sys.stderr, flush=True)
    else:
        warn(document, message)


def warn(document: Uno, message: str) -> None:
    """Show a bar above the sheet, in place of our last one; an empty message only removes that."""
    if controller := document.getCurrentController():
        if controller.hasInfobar(TITLE):
            controller.removeInfobar(TITLE)
        if message:
            controller.appendInfobar(TITLE, TITLE, message, _WARNING_BAR, (), True)
    elif message:
        _waiting[document.RuntimeUID] = message


def show_waiting(document: Uno) -> None:
    """To call once the document has its window."""
    if message := _waiting.pop(document.RuntimeUID, ""):
        warn(document, message)


@contextlib.contextmanager
def progress(document: Uno, label: str) -> Iterator[Callable[[int, int], None]]:
    """A bar in the status line. Calc handles input while it draws it, so the window is disabled."""
    frame = document.getCurrentController().getFrame()
    window, bar = frame.getContainerWindow(), frame.createStatusIndicator()
    window.setEnable(False)
    bar.start(label, 100)
    try:
        yield lambda done, total: bar.setValue(100 * done // max(total, 1))
    finally:
        bar.end()
        window.setEnable(True)


@contextlib.contextmanager
def calculation_held(document: Uno) -> Iterator[None]:
    """Neither calculate nor draw until the end of the block."""
    automatic = document.isAutomaticCalculationEnabled()
    document.addActionLock()
    document.enableAutomaticCalculation(False)
    try:
        yield
    finally:
        document.enableAutomaticCalculation(automatic)
        document.removeActionLock()


@contextlib.contextmanager
def undo_step(document: Uno, label: str | None) -> Iterator[None]:
    """The block's changes are undone together; without a label, with the user's last change."""
    manager = document.getUndoManager()
    if label is None and manager.isUndoPossible():
        manager.enterHiddenUndoContext()
    else:
        manager.enterUndoContext(label or TITLE)
    try:
        yield
    finally:
        manager.leaveUndoContext()


@contextlib.contextmanager
def unnoticed(document: Uno) -> Iterator[Callable[[], None]]:
    """Allow changes, even to a read-only document, that leave nothing to undo or to save.

    Calc starts recording again after each change of a cell. This gives what to call to stop it.
    """
    modified, changeable = document.isModified(), document.IsChangeReadOnlyEnabled
    document.IsChangeReadOnlyEnabled = True
    manager = document.getUndoManager()

    def hide() -> None:
        manager.unlock()
        manager.lock()

    manager.lock()
    try:
        yield hide
    finally:
        manager.unlock()
        document.IsChangeReadOnlyEnabled = changeable
        if document.isModified() and not modified:
            document.setModified(False)


@contextlib.contextmanager
def unprotected(sheet: Uno) -> Iterator[bool]:
    """Lift a sheet's protection for the block. Gives False if a password keeps it."""
    protected = sheet.isProtected()
    if protected:
        with contextlib.suppress(Exception):  # UNO's exception for a wrong password
            sheet.unprotect("")
    free = not sheet.isProtected()
    try:
        yield free
    finally:
        if protected and free:
            sheet.protect("")
