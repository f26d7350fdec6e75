"""The options that a message advises: as they are written, as choices, and for a sheet.

Each place that refuses a file words its own advice. The choices that a button offers are read
from that very sentence, so the two cannot differ.
"""

import re
from dataclasses import replace
from typing import Any, get_args

from chron_xl.files.reading.dataset import NO_KEY, Choice, ReadOptions, StepName

_OPTION = re.compile(r"--[a-z-]+")
_GIVEN = r'(--[a-z-]+) ("(?:[^"]|"")+"|\w[\w-]*)'
_WAY = re.compile(rf"(?P<words>{_GIVEN}(?: {_GIVEN})*)(?P<others>(?:, \w[\w-]*)* or \w[\w-]*)?")
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")
_IN_A_SHEET = {
    "--date-order": "Real dates, rather than text, settle it.",
    "--decimal": "Real numbers, rather than text, settle it.",
    "--date-column": "Select only the dates and the values that you need.",
    "--key": "Give each series a column of its own, with one row for each date.",
    "--repeats": "Give one value for each hour, day, week, month, quarter or year.",
    "--series": "To keep one, select it without its parts.",
    "--absent": "A row of its own, with 0 or a blank, settles a date.",
    "--step": "RESAMPLE brings values to another step.",
    "--sum": "RESAMPLE takes either the sum or the mean.",
    "--mean": "RESAMPLE takes either the sum or the mean.",
}
_CHOICES: dict[str, dict[str, str]] = {
    "--date-order": {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"},
    "--decimal": {"point": "Decimal point", "comma": "Decimal comma"},
    "--date-column": {"none": "Ignore the dates"},
    "--repeats": {"sum": "Sum them", "mean": "Average them", "last": "Keep the last"},
    "--absent": {"zero": "No row means 0", "missing": "No row means unknown"},
    "--step": {name: name for name in get_args(StepName)},
}
"""The settings that a choice may hold, with their labels. --key takes any heading."""


def option(name: str, value: str) -> str:
    """As it is typed: --key Family, --key "Sold to"."""
    plain = re.fullmatch(r"\w+", value)
    return f"{name} {value}" if plain else '{} "{}"'.format(name, value.replace('"', '""'))


def choices_in(message: str, options: ReadOptions) -> list[Choice]:
    """The ways to read a file that a message spells out, on top of the options already given.

    Options side by side make one way, and "--repeats sum, mean or last" makes three.
    """
    found = []
    for way in _WAY.finditer(message):
        *fixed, (name, value) = re.findall(_GIVEN, way["words"])
        for last in (value, *re.findall(r"(?:, | or )([\w-]+)", way["others"] or "")):
            settings = [*fixed, (name, last)]
            if all(flag == "--key" or text in _CHOICES.get(flag, ()) for flag, text in settings):
                found.append(_choice(settings, options))
    return [one for one in {one.label: one for one in found}.values() if one.options != options]


def for_sheet(message: str, asking: bool = False) -> str:
    """The message, with advice that fits a sheet in place of each sentence about an option.

    When `asking`, the choices follow the message, and stand for its advice on keys and steps.
    """

    def reworded(sentence: str) -> str:
        names = (name for name in _OPTION.findall(sentence) if name in _IN_A_SHEET)
        name = next(names, "")
        offered = asking and name in ("--key", "--step", "--absent")
        return "" if offered else _IN_A_SHEET.get(name, sentence)

    return " ".join(filter(None, map(reworded, _SENTENCE_END.split(message))))


def _choice(settings: list[tuple[str, str]], options: ReadOptions) -> Choice:
    changes: dict[str, Any] = {}
    by: list[str] = []
    labels: list[str] = []
    for flag, text in settings:
        if flag == "--key":
            by.append(key := text[1:-1].replace('""', '"') if text[0] == '"' else text)
            changes["keys"] = (*changes.get("keys", ()), key)
        else:
            mark = {"point": ".", "comma": ","}.get(text, text)
            changes[flag[2:].replace("-", "_")] = mark
            (by if flag == "--step" else labels).append(_CHOICES[flag][text])
    if by[:1] == [NO_KEY]:
        by, labels = by[1:], [*labels, "all in one series"]
    label = ", ".join([f"By {' and '.join(by)}"] * bool(by) + labels)
    return Choice(label, replace(options, **changes))
