"""All that a refit computes for one series. Jobs and results can cross between processes."""

import logging
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from chron_xl.cells.params import params_text
from chron_xl.core.airline import AirlineFit
from chron_xl.core.arrays import Array
from chron_xl.core.checks.alerts import Alert
from chron_xl.core.checks.outliers import blank_nonpositive, find_outliers
from chron_xl.core.errors import ChronError
from chron_xl.core.fit import Forecast
from chron_xl.core.weather import GROUPINGS, Normalized, WeatherFit
from chron_xl.functions.catalogue import INTERNAL_ERROR
from chron_xl.planning import layout
from chron_xl.planning.computing.common_drift import Drift, drift_of
from chron_xl.planning.computing.methods import Model, Task, airline_of, estimate
from chron_xl.planning.computing.uncertainty import MEMORY, Source, error_sources
from chron_xl.planning.inputs.interventions import labelled_steps
from chron_xl.planning.inputs.members import Member, without_events
from chron_xl.planning.inputs.model_base import Specification
from chron_xl.planning.inputs.plan import Plan
from chron_xl.planning.inputs.settings import Settings
from chron_xl.planning.inputs.stations import Station

FITTED, FROZEN, FAILED = "fitted", "frozen", "failed"
_GROSS = 6.0
"""A series with a wrong value of this score has no say on a common drift: it would mimic one."""


@dataclass(frozen=True, eq=False)
class Job:
    """One series to fit."""

    actual: Array
    """On the plan's steps, up to its last date with data."""
    settings: Settings
    task: Task | str
    """Or why there is none."""
    frozen: bool
    previous: Task | None
    """With the stored parameters, to go on with if `task` fails."""


@dataclass(frozen=True, eq=False)
class Figures:
    """What the sheets show of a fitted series. Arrays are on the plan's steps."""

    params: str
    fit_error: float
    seasons: Sequence[float]
    """The temperature coefficient of each of Borgard's seasons; empty without weather."""
    start: int
    """The step of the first forecast."""
    forecast: Forecast
    sources: Sequence[Source]
    normalized: Normalized | None
    faults: Sequence[Alert]
    drift: Drift | None


@dataclass(frozen=True, eq=False)
class Result:
    """How a series fared. One that failed has figures if its previous parameters still serve."""

    status: str
    reason: str = ""
    figures: Figures | None = None


def job_for(plan: Plan, member: Member, frozen: bool) -> Job:
    """Parameters stay frozen only if they were estimated under the present specification."""
    actual = np.full(plan.length, np.nan)
    actual[: len(member.values)] = member.values[: plan.length]
    stored, previous = plan.model_of(member), None
    if stored:
        with suppress(ChronError):
            previous = _task(plan, member, actual, stored.specification, stored.params)
    specification, task = member.specification, member.problem
    frozen = frozen and stored is not None and stored.specification == specification
    if not task:
        params = stored.params if stored and frozen else specification.fixed
        try:
            return Job(
                actual,
                plan.settings,
                _task(plan, member, actual, specification, params),
                frozen,
                previous,
            )
        except ChronError as error:
            task = str(error)
    return Job(actual, plan.settings, task, frozen, previous)


def run_job(job: Job) -> Result:
    """It never raises: one series must not stop the others."""
    found = _attempt(job, job.task) if isinstance(job.task, Task) else job.task
    if isinstance(found, Figures):
        return Result(FROZEN if job.frozen else FITTED, "", found)
    if previous := job.previous:
        for values in (previous.values, blank_nonpositive(previous.values)):
            figures = _attempt(job, replace(previous, values=values))
            if isinstance(figures, Figures):
                return Result(FAILED, found, figures)
    return Result(FAILED, found)


def _task(
    plan: Plan, member: Member, actual: Array, specification: Specification, params: str
) -> Task:
    start = max([0, *labelled_steps(specification.start, plan.calendar)])
    name = specification.station if specification.method == layout.WEATHER_METHOD else ""
    return Task(
        without_events(actual, member.events, start),
        plan.calendar,
        plan.end if member.closed is None else min(member.closed, plan.end),
        specification,
        params,
        plan.stations.station(name) if name else None,
    )


def _attempt(job: Job, task: Task) -> Figures | str:
    try:
        with np.errstate(all="ignore"):
            return _figures(job, task, estimate(task))
    except ChronError as error:
        return str(error)
    except Exception as error:
        logging.getLogger(__name__).debug("A series failed", exc_info=True)
        return f"{INTERNAL_ERROR} ({type(error).__name__}). Please report it with these data."


def _figures(job: Job, task: Task, model: Model) -> Figures:
    fit, length = model.fit, len(job.actual)
    start = int(np.flatnonzero(~np.isnan(job.actual))[-1]) + 1
    forecast = model.forecast(start, task.end, job.settings.level)
    after = model.first + len(fit.values)
    faults: list[Alert] = []
    drift = None
    if checked := _yardstick(model, int(task.specification.period), job.settings.alert_window):
        offset = after - len(checked.values)
        found = find_outliers(checked, job.settings.alert_threshold)
        faults = [alert._replace(step=alert.step + offset) for alert in found]
        noise = checked.airline if isinstance(checked, WeatherFit) else checked
        window = job.settings.alert_window
        recent = (fault for fault in faults if fault.step >= length - 2 * window)
        if not any(fault.pattern != "run" and abs(fault.score) > _GROSS for fault in recent):
            drift = drift_of(noise, length - after, MEMORY + window)
    seasons, normalized = [], None
    if isinstance(fit, WeatherFit) and task.station:
        seasons, normalized = _by_season(fit), _normalized(fit, task.station, job.actual)
    mape = fit.stats["mape"]
    return Figures(
        params_text(model.params),
        mape if isinstance(mape, float) else math.nan,
        seasons,
        start,
        forecast,
        error_sources(fit, forecast, start - after, length - after),
        normalized,
        faults,
        drift,
    )


def _yardstick(model: Model, period: int, window: int) -> WeatherFit | AirlineFit | None:
    """The model by which faults are looked for; None if the series is too short for one."""
    if isinstance(model.fit, WeatherFit | AirlineFit):
        return model.fit
    values = model.values[-(window + max(MEMORY, 3 * period)) :]
    recent = slice(len(model.values) - len(values), len(model.values))
    shifts = {name: step[recent] for name, step in model.shifts.items() if not step[recent][0]}
    try:
        return airline_of(values, period, shifts)
    except ChronError:
        return None


def _by_season(fit: WeatherFit) -> list[float]:
    """Under another grouping than Borgard's, the mean over the months of each of his seasons."""
    found = fit.sensitivities()
    by_month = np.array([found.get(name or "year", (math.nan,))[0] for name in fit.grouping])
    four = np.array(GROUPINGS["four"])
    seasons = (by_month[four == season.lower()] for season in layout.SEASONS)
    known = (months[~np.isnan(months)] for months in seasons)
    return [float(months.mean()) if len(months) else math.nan for months in known]


def _normalized(fit: WeatherFit, station: Station, actual: Array) -> Normalized:
    """Every actual value under the normal climate, those that were left out of the fit too."""
    months = station.months[: len(actual)]
    weather = np.column_stack([each.values[: len(actual)] for each in station.variables])
    weather[:, 1:] = np.log(weather[:, 1:])
    return fit.corrected(actual, fit.design.normal[months] - weather, months)
