"""The errors that a user can mend. Each message says what is wrong and what to do."""


class ChronError(ValueError):
    """Base of every error that is shown to the user as it stands."""


class InputError(ChronError):
    """An argument or a file cannot be understood. A cell shows #VALUE!."""


class DataError(ChronError):
    """The numbers are understood but the method cannot use them. A cell shows #NUM!."""


class BadValueError(DataError):
    """One value of a series is at fault. `cells` rewords it with the user's position and date."""

    def __init__(self, index: int, problem: str) -> None:
        super().__init__(index, problem)
        self.index = index
        self.problem = problem

    def __str__(self) -> str:
        return f"Value {self.index + 1} {self.problem}"


class ChronWarning(UserWarning):
    """Figures may be wrong, or a series is left out. For Python programs."""
