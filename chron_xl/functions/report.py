"""What the forecasting functions share: one fit, shown in the part that `show` names."""

from dataclasses import dataclass

import numpy as np

from chron_xl.cells.series import Series
from chron_xl.cells.values import Grid
from chron_xl.core.errors import DataError, InputError
from chron_xl.core.fit import Fit, Forecast
from chron_xl.core.remarks import Note
from chron_xl.functions.catalogue import catalogue, find_function

FORECASTING = "Forecasting"
"""The category of the functions that have the common signature and return a `Report`."""


@dataclass(frozen=True)
class Report:
    """A fitted series and what is asked of it."""

    series: Series
    fit: Fit
    period: int
    horizon: int | None
    show: str
    level: float

    def forecast(self) -> Forecast:
        """The forecast over the horizon, which is one period if none was given."""
        self._require_convergence()
        with self.series.naming_values():
            forecast = self.fit.forecast(self.horizon or self.period, self.level)
        if np.isnan(forecast.point).any():
            raise DataError("The forecast cannot be computed. Check the data and params.")
        return forecast

    def notes(self) -> list[Note]:
        """All that there is to say of the history and the forecast, warnings first."""
        remarks = *self.fit.remarks, *self.fit.caveats(self.horizon or self.period)
        notes = (remark.worded(self._label) for remark in remarks)
        return sorted(notes, key=lambda note: not note.warning)

    def warnings(self) -> list[str]:
        """The notes that say that figures may be wrong."""
        return [note.text for note in self.notes() if note.warning]

    def grid(self) -> Grid:
        """The cells of the part to show."""
        series, fit = self.series, self.fit
        if self.show == "stats":
            return series.rows((fit.stats | {"period": self.period}).items())
        self._require_convergence()
        if self.show == "params":
            return series.rows((name, *estimate) for name, estimate in fit.params.items())
        if self.show in ("fitted", "residuals"):
            return series.aligned(fit.fitted if self.show == "fitted" else fit.residuals)
        forecast = self.forecast()
        if self.show == "forecast":
            return series.columns(forecast.point)
        if self.show == "interval":
            return series.columns(*forecast)
        steps = range(len(forecast.point))
        if series.calendar:
            first = ["date", *(series.when(len(series.values) + step) for step in steps)]
        else:
            first = ["step", *(step + 1 for step in steps)]
        headings = ("forecast", "lower", "upper")
        return series.columns(
            first, *([name, *part] for name, part in zip(headings, forecast, strict=True))
        )

    def _label(self, step: int) -> str:
        calendar = self.series.calendar
        return calendar.label(step) if calendar else f"step {step + 1}"

    def _require_convergence(self) -> None:
        if not self.fit.converged:
            raise DataError("The fit did not converge. Fix some params, or try another model.")


def forecasting_names() -> list[str]:
    """The functions that have the common signature of the forecasting functions."""
    return [name for name, function in catalogue().items() if function.category == FORECASTING]


def fit_report(name: str, /, *args: object, date1904: bool = False, **named: object) -> Report:
    """Run a forecasting function as `call` does, and keep the fit. A failure raises."""
    with np.errstate(all="ignore"):
        result = find_function(name).run(args, named, date1904)
    if not isinstance(result, Report):
        raise InputError(f"{name} does not forecast. Use {', '.join(forecasting_names())}.")
    return result
