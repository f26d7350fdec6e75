"""What the plan's buttons do, done to a file with no office suite."""

from collections.abc import Callable, Sequence
from pathlib import Path

from chron_xl.core.errors import InputError
from chron_xl.files.atomic import require_closed, write_atomically
from chron_xl.files.recalc import Remark, recalculate
from chron_xl.files.xlsx.editing import apply_edits
from chron_xl.files.xlsx.workbook import Workbook
from chron_xl.planning import layout
from chron_xl.planning.inputs.plan import Plan, read_plan, require_version
from chron_xl.planning.refit import Changes
from chron_xl.planning.tables import Sheets


def change_plan_file(
    path: Path, steps: Sequence[Callable[[Plan], Changes]], output: Path | None = None
) -> tuple[list[str], list[Remark]]:
    """Apply each step and save once. Gives their messages, and the formulas left as they were."""
    target = output or path
    if target.suffix.lower() != path.suffix.lower():
        raise InputError(f"{target.name} must end in {path.suffix}, as {path.name} does.")
    require_closed(target)
    stamp = _stamp(path)
    book = Workbook.open(path)
    require_version(plan_sheets(book, [layout.ABOUT]))
    tables = (name for name in layout.HEADINGS if name != layout.WORKINGS)
    if any(book.sheet(name).formulas() for name in tables if book.find_sheet(name)):
        recalculate(book)  # a script that wrote them may have stored no values
    messages = []
    for step in steps:
        changes = step(read_plan(plan_sheets(book), book.date1904))
        apply_edits(book, changes.edits)
        messages.append(changes.message)
    problems = recalculate(book).problems
    content = book.to_bytes()
    if target.resolve() == path.resolve() and _stamp(path) != stamp:
        raise InputError(f"{path.name} was saved by someone else meanwhile. Run the command again.")
    write_atomically(target, content)
    return messages, problems


def plan_sheets(book: Workbook, names: Sequence[str] = layout.SHEETS) -> Sheets:
    """The values of those of a plan's sheets that the workbook has."""
    return {name: book.values(name) for name in names if book.find_sheet(name)}


def _stamp(path: Path) -> tuple[int, int] | None:
    status = path.stat() if path.exists() else None
    return (status.st_mtime_ns, status.st_size) if status else None
