"""An action's questions, asked in Excel's own dialogs."""

from collections.abc import Sequence
from pathlib import Path

from chron_xl.actions.contract import Question
from chron_xl.core.errors import InputError
from chron_xl.excel.buttons.conversation import fitted
from chron_xl.excel.buttons.host import Excel

_LONGEST_OPTION = 60


def answer(question: Question, excel: Excel) -> str | None:
    """None if the user cancels."""
    if question.kind == "confirm":
        return "yes" if excel.confirm(fitted(question.text)) else None
    if question.kind == "choose":
        return _choice(question.text, question.options, excel)
    return _file(question, excel)


def _choice(text: str, options: Sequence[str], excel: Excel) -> str | None:
    numbered = {str(number): option for number, option in enumerate(options, 1)}
    listed = "\n".join(f"{key}.  {option[:_LONGEST_OPTION]}" for key, option in numbered.items())
    known = {option.casefold(): option for option in options} | numbered
    hint = "Type its number."
    while typed := excel.input(fitted(text, f"{listed}\n\n{hint}"), "1").strip():
        if (key := typed.casefold()) in known:
            return known[key]
        hint = f"Type a number from 1 to {len(options)}."
    return None


def _file(question: Question, excel: Excel) -> str | None:
    patterns = ";".join(f"*{ending}" for ending in question.options) or "*.*"
    kinds = f"Data files,{patterns}"
    if question.kind == "open":
        return _local(excel.pick_to_open(question.text, f"{kinds},All files,*.*"))
    book = Path(excel.book().full_name)
    offered = str(book.with_name(question.name)) if question.name and book.is_absolute() else ""
    while path := _local(excel.pick_to_save(question.text, kinds, offered or question.name)):
        # Excel's dialog does not ask.
        if not Path(path).exists() or excel.confirm(f"{path} exists. Replace it?", risky=True):
            break
    return path


def _local(path: str | None) -> str | None:
    if path and "://" in path:
        raise InputError(
            f"{path} is a web address. Choose a folder of this computer, such as the one that "
            "OneDrive keeps up to date."
        )
    return path
