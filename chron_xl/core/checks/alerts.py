"""An unusual value, sorted into one of Borgard's (1989, section 4.1) patterns, in plain words."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

Pattern = Literal["one-off", "meter-date", "run"]


class Alert(NamedTuple):
    """A one-off error, the first value of a meter-date pair, or the start of a lasting run."""

    step: int
    pattern: Pattern
    observed: float
    expected: float
    score: float
    """In standard deviations, above 0 if the value is too high; NaN for a value of 0 or less."""
    latest: bool = False
    """Whether no value follows, so that the pattern cannot be told yet."""
    odd_weather: bool = False
    """Whether the temperature of that step is itself far from its normal."""

    def sentence(self, label: Callable[[int], str]) -> str:
        """What happened and what to check. `label` names a step, such as "2021-05"."""
        when, gap = label(self.step), self._gap()
        if self.pattern == "meter-date" and self.observed == 0:
            return (
                f"{when} is 0 and {label(self.step + 1)} makes up for it: a reading was probably "
                "missed. Share the total between the two."
            )
        if self.pattern == "meter-date":
            back, timing = (
                ("below", "late") if self.observed > self.expected else ("above", "early")
            )
            return (
                f"{when} is {gap} the expected value and {label(self.step + 1)} is {back} by a "
                f"like amount: the meter was probably read {timing}."
            )
        if self.pattern == "run" and self._power_of_ten():
            return f"From {when} the values stay about {gap} their former course: check the unit."
        if self.pattern == "run":
            change = "gained" if self.observed > self.expected else "lost"
            return (
                f"From {when} the values stay about {gap} their former course: a customer "
                f"{change}, or a change of behaviour. If it is real, add a regressor for it."
            )
        return f"{when} is {gap} the expected value: {self._cause()}"

    def _gap(self) -> str:
        side = "above" if self.observed > self.expected else "below"
        if self.expected <= 0 or self.observed < 0:
            return f"{float(f'{abs(self.observed - self.expected):.4g}'):,.15g} {side}"
        ratio = self.observed / self.expected
        if ratio >= 3:
            return f"{ratio:,.0f} times" if ratio >= 9.5 else f"{ratio:.1f} times"
        return f"{abs(ratio - 1):.{0 if 0.02 <= abs(ratio - 1) < 0.99 or not ratio else 1}%} {side}"

    def _cause(self) -> str:
        if self.observed == 0:
            return "if the reading is missing, empty the cell."
        if self.odd_weather:
            return "its temperature is unusual too, so check that first."
        if self._power_of_ten():
            return "check the decimal point and the unit."
        if self.expected > 0 and 0.7 < -self.observed / self.expected < 1.4:
            return "check the sign."
        if self.latest:
            return "check the reading. The next value will show whether it lasts."
        return "a one-off. Check the reading, or note the event."

    def _power_of_ten(self) -> bool:
        if self.observed <= 0 or self.expected <= 0:
            return False
        digits = math.log10(self.observed) - math.log10(self.expected)
        return round(digits) != 0 and abs(digits - round(digits)) < 0.15
