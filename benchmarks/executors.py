"""chron_xl.forecast on 10,000 series: on one core, a process pool and a local Dask cluster."""

import os
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from multiprocessing import get_context

import numpy as np
import pandas as pd
import psutil

import chron_xl
from benchmarks._measure import print_table

CORES, MONTHS = os.cpu_count() or 1, 60


def _panel(count: int) -> pd.DataFrame:
    rng, steps = np.random.default_rng(0), np.arange(MONTHS)
    seasons = 1 + rng.uniform(0, 0.4, (count, 1)) * np.cos(steps * np.pi / 6)
    values = 1000 * seasons * rng.lognormal(0.002 * steps, 0.05, (count, MONTHS))
    dates = pd.date_range("2020", periods=MONTHS, freq="MS")
    names = np.arange(count).repeat(MONTHS)
    return pd.DataFrame({"unique_id": names, "ds": np.tile(dates, count), "y": values.ravel()})


@contextmanager
def _dask() -> Iterator[Executor]:
    from distributed import Client

    local = {"host": "127.0.0.1", "dashboard_address": None}
    with Client(n_workers=CORES, threads_per_worker=1, **local) as client:
        yield client.get_executor()


@contextmanager
def _peak_memory() -> Iterator[list[int]]:
    """The most that this process and its children hold together."""
    peak, done = [0], threading.Event()

    def watch() -> None:
        while not done.wait(0.5):
            family = [psutil.Process(), *psutil.Process().children(recursive=True)]
            peak[0] = max(peak[0], sum(one.memory_info().rss for one in family))

    watcher = threading.Thread(target=watch)
    watcher.start()
    yield peak
    done.set()
    watcher.join()


def main(quick: bool = False) -> None:
    data = _panel(500 if quick else 10_000)
    places: dict[str, Callable[[], AbstractContextManager[Executor | None]]] = {
        "One core": nullcontext,
        f"Pool of {CORES}": lambda: ProcessPoolExecutor(CORES, get_context("spawn")),
        f"Dask, {CORES} workers": _dask,
    }
    found = {}
    for name, place in places.items():
        with place() as executor, _peak_memory() as peak, warnings.catch_warnings(action="ignore"):
            start = time.perf_counter()
            table = chron_xl.forecast(data, 12, executor=executor)
            found[name] = table, time.perf_counter() - start, peak
    alone, time_alone, _ = found["One core"]
    rows = (
        [
            name,
            f"{took:.0f} s",
            f"{took / time_alone:.2f}",
            f"{peak[0] / 1e6:.0f} MB",
            table.equals(alone),
        ]
        for name, (table, took, peak) in found.items()
    )
    print_table(["Where", "Elapsed", "Over one core", "Memory", "Same results"], rows)
