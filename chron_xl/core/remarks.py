"""What a model says of its data and of its forecast."""

from collections.abc import Callable, Iterable
from typing import NamedTuple


def figure(value: float) -> str:
    """A number as a sentence gives it: 12,345 or 1.234."""
    return f"{value:,.0f}" if 1e3 <= abs(value) < 1e15 else f"{value:.4g}"


class Note(NamedTuple):
    """A sentence for the user. A warning says that figures may be wrong."""

    warning: bool
    text: str

    @property
    def kind(self) -> str:
        return "warning" if self.warning else "note"


class Remark(NamedTuple):
    """A note from a model, which knows steps and no dates."""

    warning: bool
    text: str
    """`{0}`, `{1}`... stand for the `steps`: "The value of {0} was set aside."."""
    steps: tuple[int, ...] = ()
    """Counted from the first value, and on into the forecast."""

    def worded(self, label: Callable[[int], str]) -> Note:
        """With each step as `label` names it: "2022-07", or "step 55" without dates."""
        text = self.text
        for place, step in enumerate(self.steps):
            text = text.replace(f"{{{place}}}", label(step))
        return Note(self.warning, text)


def name_runs(spans: Iterable[tuple[int, int]]) -> tuple[list[str], tuple[int, ...]]:
    """For a remark: "{0}", "{1} to {2}"... for each first and last step, and those steps."""
    words, steps = [], list[int]()
    for first, last in spans:
        ends = [first] if first == last else [first, last]
        words.append(" to ".join(f"{{{len(steps) + place}}}" for place in range(len(ends))))
        steps += ends
    return words, tuple(steps)
