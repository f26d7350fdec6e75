"""Timing contestants side by side, and printing the result."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from statistics import median


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A Markdown table, with its columns lined up."""
    lines = [list(headings), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        print("| " + " | ".join(map(str.ljust, line, widths)) + " |")
    print(flush=True)


def seconds(work: Callable[..., object], *arguments: object) -> float:
    """The processor time of one call."""
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def race(contestants: Mapping[str, Callable[..., object]], inputs: Sequence) -> dict[str, float]:
    """Each contestant's median processor time for an input. The first input only warms them up."""
    return {
        name: median([seconds(work, each) for each in inputs][1:])
        for name, work in contestants.items()
    }


def milliseconds(duration: float) -> str:
    """With no more digits than a timing deserves."""
    return f"{1000 * duration:,.{2 if duration < 0.001 else 1 if duration < 0.1 else 0}f} ms"
