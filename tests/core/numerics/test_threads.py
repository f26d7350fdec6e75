import threading

import pytest
import scipy.linalg  # noqa: F401
from threadpoolctl import threadpool_info

from chron_xl import call
from chron_xl.core.numerics.threads import one_thread
from chron_xl.functions.catalogue import find_function


def counts():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}


@pytest.fixture
def usual():
    if max(found := counts(), default=1) == 1:
        pytest.skip("linear algebra has one thread here anyway")
    return found


def test_a_formula_has_one_thread_and_its_caller_keeps_theirs(monkeypatch, usual):
    monkeypatch.setattr(type(find_function("MOVAVG")), "run", lambda *_: [sorted(counts())])
    assert call("MOVAVG") == [[1]]
    assert counts() == usual


def test_the_threads_come_back_after_an_error(usual):
    with pytest.raises(ZeroDivisionError), one_thread():
        raise ZeroDivisionError
    assert counts() == usual


def test_blocks_of_two_threads_may_end_in_the_order_in_which_they_began(usual):
    inside, leave = threading.Event(), threading.Event()

    def second():
        with one_thread():
            inside.set()
            leave.wait()

    other = threading.Thread(target=second)
    with one_thread():
        other.start()
        inside.wait()
    leave.set()
    other.join()
    assert counts() == usual
