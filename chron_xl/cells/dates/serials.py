"""The numbers under which a workbook stores dates."""

import datetime as dt

_EPOCHS = {False: dt.datetime(1899, 12, 30), True: dt.datetime(1904, 1, 1)}


def to_serial(date: dt.date, date1904: bool = False) -> float:
    """The number under which a workbook stores a date."""
    return (as_datetime(date) - _EPOCHS[date1904]) / dt.timedelta(days=1)


def from_serial(serial: float, date1904: bool = False) -> dt.datetime:
    """The date that a workbook's number stands for, to the nearest minute."""
    return _EPOCHS[date1904] + dt.timedelta(minutes=round(serial * 1440))


def as_datetime(date: dt.date) -> dt.datetime:
    time = (date.hour, date.minute, date.second) if isinstance(date, dt.datetime) else (0, 0, 0)
    moment = dt.datetime(date.year, date.month, date.day, time[0], time[1])
    # Serials that went through a float come back as 00:59:59.
    return moment + dt.timedelta(minutes=1) if time[2] >= 30 and date.year < 9999 else moment
