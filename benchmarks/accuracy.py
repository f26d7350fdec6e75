"""Errors on the test parts of M3 and Tourism, beside statsforecast and LibreOffice."""

import warnings
from functools import partial

import numpy as np

from benchmarks._competitions import HEADINGS, OURS, PERIOD, competitions, score, timed
from benchmarks._measure import milliseconds, print_table
from benchmarks._peers import calc_ets

AVERAGE = "statsforecast, mean of the three"


def statsforecast_models():
    from statsforecast.models import ARIMA, AutoETS, AutoTheta

    airline = {"order": (0, 1, 1), "seasonal_order": (0, 1, 1)}
    return {
        "statsforecast AutoETS": partial(AutoETS, PERIOD),
        "statsforecast AutoTheta": partial(AutoTheta, PERIOD),
        "statsforecast airline": partial(ARIMA, season_length=PERIOD, **airline),
    }


def statsforecast_forecast(model, history, horizon):
    """Without intervals, which would cost this peer more time than the forecast."""
    forecast = np.full((3, horizon), np.nan)
    with warnings.catch_warnings(action="ignore"):
        forecast[0] = model().forecast(history, horizon)["mean"]
    return forecast


def peers(cases):
    """Each peer's forecasts, and its time for one series if that can be measured."""
    runs = {
        name: timed(partial(statsforecast_forecast, model), cases)
        for name, model in statsforecast_models().items()
    }
    forecasts, times = zip(*runs.values(), strict=True)
    runs[AVERAGE] = np.mean(forecasts, axis=0), sum(times)
    histories, horizon = [case.history for case in cases], len(cases[0].future)
    for function in ("ADD", "MULT"):
        points = calc_ets(function, histories, PERIOD, horizon)
        if points is None:
            print("LibreOffice was not run: it is not installed.\n")
            break
        no_ends = np.full_like(points, np.nan)
        runs[f"LibreOffice FORECAST.ETS.{function}"] = np.stack([points, no_ends, no_ends], 1), None
    return runs


def main(quick=False):
    for name, cases in competitions(quick).items():
        print(f"{name} monthly: {len(cases):,} series, {len(cases[0].future)} months ahead\n")
        runs = {method: timed(forecaster, cases) for method, forecaster in OURS.items()}
        runs |= peers(cases)
        results = {method: score(forecasts, cases) for method, (forecasts, _) in runs.items()}
        print_table(
            ["Method", *HEADINGS, "Time a series"],
            (
                [method, *results[method].cells(), milliseconds(time) if time else ""]
                for method, (_, time) in runs.items()
            ),
        )
        share = runs["AUTO_FORECAST"][1] / runs[AVERAGE][1]
        print(f"AUTO_FORECAST takes {share:.2f} of the time of statsforecast's mean.\n")
