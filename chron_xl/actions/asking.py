"""What a button asks where a command would take an option."""

from collections.abc import Callable
from textwrap import shorten

from chron_xl.actions.contract import Question, Request
from chron_xl.files.reading import ChoiceError, DataSet, ReadOptions

_LONGEST_QUESTION = 900
_MOST_CHOICES = 12


def read_asking(request: Request, read: Callable[[ReadOptions | None], DataSet]) -> DataSet:
    """The data, once the user has settled each doubt for which the reader offers choices."""
    options, settled = None, ""
    while True:
        try:
            return read(options)
        except ChoiceError as doubt:
            choices = {choice.label: choice.options for choice in doubt.choices[:_MOST_CHOICES]}
            if not choices:
                raise
            text = settled + shorten(str(doubt), _LONGEST_QUESTION // 2, placeholder="...")
            label = request.ask(Question("choose", text, list(choices)))
            options, settled = choices[label], f"{settled}{label}.\n"


def confirm(request: Request, preview: str, question: str) -> None:
    """Go on only once the user has seen this very preview, or as much of it as a box holds."""
    room = _LONGEST_QUESTION - len(question) - 10
    if len(preview) > room:
        cut = preview.rfind("\n", 0, room)
        preview = preview[: cut if cut > 0 else room] + "\n..."
    request.ask(Question("confirm", f"{preview}\n\n{question}"))
