"""Time through `call` beside R, statsmodels and statsforecast, and the cache of fits."""

import warnings
from functools import partial

import numpy as np

from benchmarks._measure import milliseconds, print_table, race
from benchmarks._peers import NO_R, r_seconds
from chron_xl.functions.catalogue import evaluate
from tests.support import dataset

HORIZON = 24
REGRESSORS = 8


def passengers(count, seed):
    """AirPassengers with 1% of new noise each time, so that no cache can help."""
    values = np.array(dataset("AirPassengers")[1])
    return list(values * np.random.default_rng(seed).lognormal(0, 0.01, (count, len(values))))


def print_race(title, times):
    """`times` starts with ours."""
    if None in times.values():
        print(NO_R)
    ours, rows = next(iter(times.values())), []
    for name, duration in times.items():
        if duration is not None:
            rows.append([name, milliseconds(duration), f"{duration / ours:.1f}"])
    print_table([title, "Time", "Times ours"], rows)


def holt_winters(count):
    from statsforecast.models import HoltWinters
    from statsmodels.tsa.holtwinters import ExponentialSmoothing

    inputs = passengers(count, 1)
    for model, short in (("additive", "add"), ("multiplicative", "mul")):

        def ours(x, model=model):
            return evaluate("HOLTWINTERS", x.tolist(), 12, HORIZON, model)

        def statsmodels(x, short=short):
            smoothing = ExponentialSmoothing(x, trend="add", seasonal=short, seasonal_periods=12)
            return smoothing.fit().forecast(HORIZON)

        def statsforecast(x, short=short):
            return HoltWinters(12, short[0].upper()).forecast(x, HORIZON)

        in_r = f"HoltWinters(ts(x, frequency = 12), seasonal = '{model}')"
        times = race({"HOLTWINTERS": ours}, inputs) | {"R, fit alone": r_seconds(in_r, inputs, 10)}
        times |= race({"statsmodels": statsmodels, "statsforecast": statsforecast}, inputs[:11])
        print_race(f"Holt-Winters, {model}, 144 values", times)
    times = race({"HOLTWINTERS": partial(ours, model="auto")}, passengers(count, 6))
    times["R, one model"] = r_seconds(in_r, inputs, 10)
    print_race("Holt-Winters, the better of both models", times)


def airline(count):
    """Each input is a table: logarithms (with 0 over the horizon), then the regressors."""
    from statsforecast.models import ARIMA
    from statsmodels.tsa.statespace.sarimax import SARIMAX

    rng, inputs = np.random.default_rng(2), []
    for values in passengers(count, 3):
        regressors = rng.normal(size=(144 + HORIZON, REGRESSORS))
        logs = np.log(values) + regressors[:144] @ rng.normal(0, 0.02, REGRESSORS)
        inputs.append(np.column_stack([np.pad(logs, (0, HORIZON)), regressors]))

    def ours(x):
        values, regressors = x[:144, 0].tolist(), x[:, 1:].tolist()
        return evaluate("AIRLINE", values, 12, HORIZON, "additive", regressors=regressors)

    def statsforecast(x):
        model = ARIMA((0, 1, 1), 12, (0, 1, 1))
        return model.forecast(x[:144, 0].copy(), HORIZON, x[:144, 1:], x[144:, 1:])

    def statsmodels(x):
        model = SARIMAX(x[:144, 0], x[:144, 1:], (0, 1, 1), (0, 1, 1, 12))
        return model.fit(disp=False).forecast(HORIZON, exog=x[144:, 1:])

    in_r = (
        f"x <- matrix(x, ncol = {REGRESSORS + 1}, byrow = TRUE); past <- x[1:144, -1]; "
        "fit <- arima(ts(x[1:144, 1], frequency = 12), c(0, 1, 1), c(0, 1, 1), xreg = past); "
        f"predict(fit, {HORIZON}, newxreg = x[-(1:144), -1])"
    )
    times = race({"AIRLINE": ours}, inputs) | {"R": r_seconds(in_r, inputs)}
    times |= race({"statsforecast": statsforecast}, inputs)
    times |= race({"statsmodels": statsmodels}, inputs[:4])
    title = f"Airline model, 144 values, {REGRESSORS} regressors"
    print_race(title, times)


def cache(count):
    shows = ("forecast", "interval", "params", "fitted", "stats")
    rows = []
    for name in ("HOLTWINTERS", "AUTO_FORECAST"):

        def cells(parts, seed, name=name):
            def work(x):
                return [evaluate(name, x.tolist(), 12, HORIZON, None, show) for show in parts]

            return race({name: work}, passengers(count, seed))[name]

        one, five = cells(shows[:1], 4), cells(shows, 5)
        rows.append([name, milliseconds(one), milliseconds(five), f"{five / one:.1f}"])
    print_table(["Parts of one fit", "One cell", "Five cells", "Ratio"], rows)


def main(quick=False):
    with warnings.catch_warnings(action="ignore"):
        holt_winters(11 if quick else 51)
        airline(6 if quick else 21)
    cache(6 if quick else 21)
