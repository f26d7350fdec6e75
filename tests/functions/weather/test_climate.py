"""CLIMATE_NORMALS, DEGREE_DAYS and RESAMPLE against pandas."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from chron_xl import CellError, call
from tests.support import assert_close, dataset, failure, months, transposed

NOTTINGHAM = pd.Series(dataset("nottem")[1], pd.DatetimeIndex(months(240, 1920)))
RULES = {"day": "D", "week": "W-MON", "month": "MS", "quarter": "QS", "year": "YS"}


@pytest.fixture
def melbourne():
    days, heat = dataset("vic_elec_daily_2014", 3)
    return pd.Series(heat, pd.DatetimeIndex(days))


def of(name, series, *more, **named):
    return call(name, series.tolist(), list(series.index.to_pydatetime()), *more, **named)


def columns(grid):
    return {heading: cells for heading, *cells in transposed(grid)}


def test_normals_start_in_january_whatever_the_first_month():
    series = NOTTINGHAM[4:].drop(NOTTINGHAM.index[[30, 31]])
    expected = series.groupby(series.index.month).agg(["mean", "std", "count"])
    assert_close(of("CLIMATE_NORMALS", series), expected["mean"])
    assert_close(of("CLIMATE_NORMALS", series, "table")[1:], expected.reset_index())
    normal = series.groupby(series.index.month).transform("mean")
    assert_close(of("CLIMATE_NORMALS", series, "aligned"), normal)
    assert_close(of("CLIMATE_NORMALS", series, "anomalies"), series - normal, atol=1e-12)


def test_normals_of_a_reference_period_a_table_days_and_quarters(melbourne):
    years = NOTTINGHAM.to_numpy().reshape(20, 12)
    assert_close(of("CLIMATE_NORMALS", NOTTINGHAM, None, 1925, 1934), years[5:15].mean(axis=0))
    assert_close(call("CLIMATE_NORMALS", years.tolist()), years.mean(axis=0))
    assert_close(of("CLIMATE_NORMALS", melbourne), melbourne.resample("MS").mean())
    assert_close(of("CLIMATE_NORMALS", NOTTINGHAM[::3]), years.mean(axis=0)[::3])


def test_a_month_with_no_value_has_no_normal():
    assert_close(of("CLIMATE_NORMALS", NOTTINGHAM[:10]), [*NOTTINGHAM[:10], None, None])


def test_degree_days(melbourne):
    assert call("DEGREE_DAYS", 12.5) == [[5.5]]
    assert_close(call("DEGREE_DAYS", [12, 20, None, -3]), [6, 0, None, 21])
    assert_close(call("DEGREE_DAYS", [60, 70], None, 65, "climatisation"), [0, 5])
    assert_close(call("DEGREE_DAYS", [8, 8, 8], months(3, 2024)), [310, 290, 310])
    expected = (18 - melbourne).clip(lower=0).resample("MS").sum()
    found = columns(of("DEGREE_DAYS", melbourne, per="month"))
    assert found["degree_days"] == pytest.approx(expected.tolist())


def test_an_hour_is_a_24th_of_a_degree_day():
    hours = pd.Series(12.0, pd.date_range("2024-01-01", periods=48, freq="h"))
    assert columns(of("DEGREE_DAYS", hours, per="day"))["degree_days"] == pytest.approx([6, 6])


@pytest.mark.parametrize("spacing", ["30min", "h", "D"])
@pytest.mark.parametrize("per", RULES)
def test_resampling_shuffled_readings_with_gaps(spacing, per):
    rng = np.random.default_rng(0)
    moments = pd.date_range("2023-12-20", "2024-03-10", freq=spacing)
    series = pd.Series(rng.normal(size=len(moments)), moments).drop(moments[20:23])
    groups = series.resample(RULES[per], label="left", closed="left")
    calendar = pd.Series(1, pd.date_range("2023", "2025", freq=spacing))
    full = calendar.resample(RULES[per], label="left", closed="left").count()[groups.count().index]
    for method, expected in {"sum": groups.sum(min_count=1), "mean": groups.mean()}.items():
        found = columns(of("RESAMPLE", series.sample(frac=1, random_state=0), method, per))
        assert found["date"] == list(expected.index.date)
        assert_close([found[method]], expected, atol=1e-12)
        assert (found["readings"], found["expected"]) == (groups.count().tolist(), full.tolist())
        assert found["complete"] == (groups.count() == full).tolist()


def test_an_incomplete_month_is_kept_emptied_or_scaled():
    series = pd.Series(2.0, pd.date_range("2024-01-01", "2024-02-10"))
    for choice, february in {None: 20, "missing": CellError.NA, "scale": 58}.items():
        assert columns(of("RESAMPLE", series, incomplete=choice))["sum"] == [62, february]


@pytest.mark.parametrize("spacing", ["h", "30min"])
@pytest.mark.parametrize("zone", ["Europe/Paris", "America/New_York"])
def test_the_clock_may_change(spacing, zone):
    moments = pd.date_range("2024-03", "2024-12", freq=spacing, tz=zone, inclusive="left")
    found = columns(of("RESAMPLE", pd.Series(1.0, moments.tz_localize(None))))
    assert found["sum"] == pd.Series(1, moments).resample("MS").sum().tolist()
    assert found["expected"] == found["sum"] and all(found["complete"])


def test_working_days_and_months_are_counted_as_such():
    working = pd.Series(1.0, pd.bdate_range("2024-01-01", "2024-02-29"))
    assert columns(of("RESAMPLE", working))["expected"] == [23, 21]
    assert columns(of("RESAMPLE", NOTTINGHAM[:18], "sum", "year"))["complete"] == [True, False]


HOURS = [dt.datetime(2024, 5, 1, hour) for hour in range(12)]
WEEKS = [dt.date(2024, 1, 1) + dt.timedelta(weeks=week) for week in range(12)]


@pytest.mark.parametrize(
    ("name", "more", "error", "words"),
    [
        ("RESAMPLE", (), "#VALUE!", "no dates"),
        ("RESAMPLE", (WEEKS, "sum", "day"), "#VALUE!", "one value a week"),
        ("DEGREE_DAYS", (WEEKS[:6] * 2, 18, None, "month"), "#VALUE!", "2024-01-01 twice"),
        ("RESAMPLE", ([*HOURS[:11], HOURS[3]],), "#VALUE!", "2024-05-01 03:00 twice"),
        ("RESAMPLE", ([*HOURS[:5], None, *HOURS[6:]],), "#VALUE!", "Value 6 has no date"),
        ("RESAMPLE", (HOURS, "median"), "#VALUE!", '"sum" or "mean"'),
        ("CLIMATE_NORMALS", (months(12), None, 1991, 2000), "#NUM!", "from 2010 to 2010"),
        ("DEGREE_DAYS", (None, 18, "warm"), "#VALUE!", '"heating" or "cooling"'),
    ],
)
def test_bad_input_is_explained(name, more, error, words):
    assert words in failure(call(name, [1.0] * 12, *more), error)
