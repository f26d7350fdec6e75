import datetime as dt

import pytest

from chron_xl.core.errors import InputError
from tests.files.reading.support import (
    ENGLISH_SHORT,
    MONTHS,
    NORTH,
    SOUTH,
    assert_clean,
    assert_series,
    said,
    table,
)
from tests.support import months

QUARTERS = months(24, 2018, step=3)
MONDAYS = [dt.date(2020, 10, 5) + dt.timedelta(weeks=week) for week in range(24)]
DAYS = [dt.date(2024, 2, 20) + dt.timedelta(days=day) for day in range(24)]


def hours(start, count=24):
    return [start + dt.timedelta(hours=hour) for hour in range(count)]


@pytest.mark.parametrize(
    "form",
    [
        *("{y}-Q{q}", "{y}Q{q}", "{y} T{q}", "T{q} {y}", "Q{q}/{y}", "{q}T{y}", "{y}.{q}"),
        *("{q}e trimestre {y}", "Qtr {q} {y}", "Q{q}-{yy}", "{q}Q{yy}", "{y}KW0{q}"),
        *("{y}-{q}", "{y}{q}", "{y}0{q}", "{yy}Q{q}", "{y}:Q{q}"),
    ],
)
def test_quarters(read, form):
    dates = [form.format(y=d.year, yy=d.year % 100, q=d.month // 3 + 1) for d in QUARTERS]
    assert_clean(read(table(dates)), QUARTERS)


@pytest.mark.parametrize(
    "form", ["%G-W%V", "%GW%V", "%G-S%V", "S%V %G", "Semaine %V %G", "%G%V", "Week of %d %b %Y"]
)
def test_iso_weeks_through_a_year_of_53(read, form):
    assert_clean(read(table([day.strftime(form) for day in MONDAYS])), MONDAYS)


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%y"),
        *("%d %B %Y", "%b %d, %Y", "%d-%b-%y", "%A %d %B %Y", "%Y-%m-%dT00:00:00Z", "%d%b%Y"),
    ],
)
def test_days_through_a_leap_day(read, form):
    assert_clean(read(table([day.strftime(form) for day in DAYS])), DAYS)


def test_three_months_are_a_quarter_unless_they_roll(read):
    def spans(dates):
        names = ENGLISH_SHORT * 2
        return table([f"{names[d.month - 1]}-{names[d.month + 1]} {d.year}" for d in dates])

    assert_clean(read(spans(QUARTERS)), QUARTERS)
    with pytest.raises(InputError, match="not read as a date"):
        read(spans(MONTHS))


@pytest.mark.parametrize("form", ["%Y¹", "%Yr", "%Y (p)", "%Y [note 1]", "FY%Y"])
def test_years(read, form):
    years = months(24, 2000, step=12)
    assert_clean(read(table([year.strftime(form) for year in years])), years)


@pytest.mark.parametrize(
    "form", ["%d/%m/%Y %Hh", "%m/%d/%Y %I:%M %p", "%Y%m%d%H", "%Y-%m-%dT%H", "%Y%m%dT%H%M%SZ"]
)
def test_hours(read, form):
    times = hours(dt.datetime(2023, 1, 19, 10))
    assert_clean(read(table([time.strftime(form) for time in times])), times)


def test_days_and_months_without_a_year_are_refused(read):
    with pytest.raises(InputError, match="days and months but no year"):
        read([["Day", *ENGLISH_SHORT], *([day, *SOUTH[:12]] for day in range(1, 29))])


def test_serials_and_decimal_years(read):
    assert_clean(read(table([(month - dt.date(1899, 12, 30)).days for month in MONTHS])))
    assert_clean(read(table([f"{2022 + index / 12:.3f}" for index in range(24)])))


def test_month_ends_stay_month_ends(read):
    ends = [month - dt.timedelta(days=1) for month in months(24, 2022, 2)]
    assert_clean(read(table([f"{end:%m/%d/%Y}" for end in ends])), ends)


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y"])
def test_firsts_of_the_month_settle_their_order_and_say_so(read, form):
    data = read(table([month.strftime(form) for month in MONTHS]))
    assert_clean(data)
    assert "is read as 2022-02-01" in said(data) and "--date-order" in said(data)


def test_an_order_that_nothing_settles_is_asked_for(read):
    rows = table([f"{day:02}/03/2024" for day in range(1, 9)])
    with pytest.raises(InputError, match=r'"01/03/2024" could have .* --date-order dmy'):
        read(rows)
    assert read(rows, date_order="dmy").series[0].dates[1] == dt.date(2024, 3, 2)
    assert read(rows, date_order="mdy").series[0].dates[1] == dt.date(2024, 2, 3)


def test_the_order_is_never_chosen_row_by_row(read):
    dates = [f"{day:%d/%m/%Y}" if day.day % 2 else f"{day:%m/%d/%Y}" for day in DAYS]
    with pytest.raises(InputError, match=r"has the day first and .* the month first"):
        read(table(dates))
    with pytest.raises(InputError, match=r'"20/02/2024" is not a date in the order mdy'):
        read(table([f"{day:%d/%m/%Y}" for day in DAYS]), date_order="mdy")


def test_dates_in_parts(read):
    days = [[day.day, day.month, day.year, value] for day, value in zip(DAYS, NORTH, strict=True)]
    assert_series(read([["Jour", "Mois", "Année", "Gaz"], *days]), {"Gaz": NORTH}, DAYS)
    weeks = [[*day.isocalendar()[:2], value] for day, value in zip(MONDAYS, NORTH, strict=True)]
    assert_series(read([["Year", "Week", "Gas"], *weeks]), {"Gas": NORTH}, MONDAYS)


@pytest.mark.parametrize("names", [["T1", "T2", "T3", "T4"], ["I", "II", "III", "IV"]])
def test_a_grid_of_quarters(read, names):
    rows = [[2018 + year, *NORTH[4 * year : 4 * year + 4]] for year in range(6)]
    assert_series(read([["Année", *names], *rows]), {"value": NORTH}, QUARTERS)


def test_a_year_from_october_must_say_which_years_it_spans(read):
    heading = ["Year", *ENGLISH_SHORT[9:], *ENGLISH_SHORT[:9]]
    data = read([heading, ["2022/23", *NORTH[:12]], ["2023/24", *NORTH[12:]]])
    assert_series(data, {"value": NORTH}, months(24, 2022, 10))
    with pytest.raises(InputError, match="Write such years as 2023/24"):
        read([heading, [2022, *NORTH[:12]], [2023, *NORTH[12:]]])


def test_a_gas_day_runs_into_the_next_morning(read):
    times = [f"{(6 + hour) % 24:02}:00" for hour in range(24)]
    days = {"2023-01-09": NORTH, "2023-01-10": SOUTH}
    grid = [["Date", *times], *([day, *values] for day, values in days.items())]
    long = [[day, *pair] for day in days for pair in zip(times, days[day], strict=True)]
    for data in read(grid), read([["Date", "Heure", "value"], *long]):
        assert_series(data, {"value": NORTH + SOUTH}, hours(dt.datetime(2023, 1, 9, 6), 48))
        assert "Each day starts at 06:00" in said(data)


def test_hours_under_the_title_of_their_day(read):
    rows = []
    for day, values in ("13/01/2023", NORTH), ("14/01/2023", SOUTH):
        rows += [[f"Journée du {day}"], ["Heures", "Consommation"]]
        rows += [[f"{hour:02}:00", value] for hour, value in enumerate(values)]
    expected = {"Consommation": NORTH + SOUTH}
    assert_series(read(rows, "\t"), expected, hours(dt.datetime(2023, 1, 13), 48))


def test_hours_with_offsets_stay_regular_when_clocks_change(read):
    winter = hours(dt.datetime(2023, 3, 25, 14))
    dates = [f"{hour:%Y-%m-%dT%H:%M}+01:00" for hour in winter[:12]]
    dates += [f"{hour + dt.timedelta(hours=1):%Y-%m-%dT%H:%M}+02:00" for hour in winter[12:]]
    assert_clean(read(table(dates)), winter)


def test_the_hour_that_repeats_in_autumn_is_averaged(read):
    times = [f"2023-10-29 {hour:02}:00" for hour in (0, 1, 2, 2, 3, 4)]
    data = read(table(times, [1, 2, 3, 5, 6, 7]))
    assert data.series[0].values.tolist() == [1, 2, 4, 6, 7]
    assert "clocks go back" in said(data)


def test_half_hours_are_combined_only_as_asked(read):
    rows = table([f"2023-01-09 {half // 2:02}:{half % 2 * 30:02}" for half in range(24)])
    halves = [dt.datetime(2023, 1, 9) + dt.timedelta(minutes=30 * half) for half in range(24)]
    assert_clean(read(rows), halves)
    assert read(rows, repeats="mean").series[1].values[0] == (1104 + 1032) / 2
    data = read(rows[:-1], repeats="sum")
    assert data.series[1].values[0] == 1104 + 1032
    assert "may be too low: 2023-01-09 11:00" in said(data)


@pytest.mark.parametrize("date", ["2023-12", "2023-12-15"])
def test_a_repeated_month_is_refused_unless_it_is_to_be_combined(read, date):
    rows = [*table(), [date, 1, 8]]
    with pytest.raises(InputError, match=r"2023-12.* twice.*--repeats"):
        read(rows)
    assert read(rows, repeats="sum").series[1].values.tolist() == [*SOUTH[:-1], 1100]


def test_an_absent_or_mistyped_date_is_a_missing_value(read):
    rows = table()
    rows[6][0] = "2022-O6"
    del rows[9]
    data = read(rows).select(["South"])
    assert_series(data, {"South": [None if i in (5, 8) else v for i, v in enumerate(SOUTH)]})
    assert 'without a readable date are left out: row 7 ("2022-O6")' in said(data)
    assert '"South" (2, the first at 2022-06)' in said(data)


def test_a_mistyped_first_date_is_not_taken_for_a_title(read):
    rows = table()
    rows[1][0] = "2O22-01"
    assert 'without a readable date are left out: row 2 ("2O22-01")' in said(read(rows))


def test_the_date_of_a_report_has_no_say_in_the_order(read):
    rows = table([f"{month:%m/%d/%Y}" for month in MONTHS])
    assert_clean(read([["15/03/2024"], [], *rows]))


def test_a_mistyped_year_is_named(read):
    rows = table()
    rows[6][0] = "2032-06"
    with pytest.raises(InputError, match="jump from 2023-12 to 2032-06"):
        read(rows)


def test_dates_that_are_not_understood_are_never_replaced_by_the_order(read):
    rows = table([f"{2012 + half // 2}-S{half % 2 + 1}" for half in range(24)])
    with pytest.raises(InputError, match=r'A2 holds "2012-S1".*--date-column none'):
        read(rows)
    assert_clean(read(rows, date_column="none"), None)


def test_values_without_dates(read):
    data = read([row[1:] for row in table()])
    assert_clean(data, None)
    assert "No dates were found" in said(data)
    countdown = [[24 - row, value] for row, value in enumerate(NORTH[::-1])]
    assert_series(read([["t", "North"], *countdown]), {"North": NORTH}, None)


def test_values_that_look_like_years_or_serials_stay_values(read):
    years, serials = range(1990, 2014), range(45000, 45168, 7)
    assert_series(read(table(None, years, serials)), {"North": years, "South": serials})


@pytest.mark.parametrize("form", ["{}", "Site {}"])
def test_headings_that_look_like_years_stay_names(read, form):
    series = {form.format(2001 + site): [v + site for v in SOUTH] for site in range(30)}
    assert_series(read([["Date", *series], *zip(MONTHS, *series.values(), strict=True)]), series)


def test_the_start_of_a_period_is_its_date_unless_another_column_is_named(read):
    ends = [month - dt.timedelta(days=1) for month in months(24, 2022, 2)]
    rows = [["Fin", "Début", "Gaz"], *zip(ends, MONTHS, NORTH, strict=True)]
    assert_series(read(rows), {"Gaz": NORTH})
    assert_series(read(rows, date_column="fin"), {"Gaz": NORTH}, ends)
