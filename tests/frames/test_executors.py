"""Many series on other processes give what one process gives."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest

import chron_xl
from tests.support import dataset

pytestmark = pytest.mark.filterwarnings("ignore::chron_xl.ChronWarning")


def panel(count):
    noise = np.random.default_rng(0).lognormal(0, 0.03, (60, count))
    values = np.array(dataset("AirPassengers")[1][:60])[:, None] * noise
    values[:, 3], values[-1, 5] = np.nan, 10 * values[-1, 5]
    return pd.DataFrame(values, pd.period_range("2020-01", periods=60, freq="M"))


def assert_same_on(executor):
    here, there = (chron_xl.forecast(panel(12), executor=one) for one in (None, executor))
    pd.testing.assert_frame_equal(there, here, check_exact=True)
    assert there.attrs == here.attrs
    assert list(here.attrs["failed"]) == [3] and 5 in here.attrs["warnings"]


def test_on_a_process_pool():
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert_same_on(pool)


def test_on_a_local_dask_cluster(tmp_path):
    from distributed import Client, LocalCluster

    here = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **here) as cluster,
        Client(cluster) as client,
    ):
        assert_same_on(client.get_executor())


def test_series_are_sent_in_chunks():
    class Counting(ThreadPoolExecutor):
        tasks = 0

        def submit(self, *arguments):
            self.tasks += 1
            return super().submit(*arguments)

    with Counting(1) as executor:
        found = chron_xl.forecast(panel(300), 1, "BUYSBALLOT", executor=executor)
    assert len(found) == 299 and 2 < executor.tasks <= 64
