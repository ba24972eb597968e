"""One pool of threads for each call, and BLAS's limit as it was before."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from unittest.mock import MagicMock

import numba
import pytest
from threadpoolctl import threadpool_limits

from core.runtime import blas
from core.runtime.threads import one_thread, workers


def blas_threads():
    return set(blas._present_limits().values())


@pytest.fixture(autouse=True)
def two_threads(monkeypatch):
    """Allow two threads, with no thread left as the limit's owner."""
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 8)
    before = blas._present_limits()
    blas._set_limits(dict.fromkeys(before, 2))
    yield
    blas._set_limits(before)


@pytest.fixture
def callers():
    """Two threads that stay alive, each with a call that it can enter and leave."""
    with ThreadPoolExecutor(1) as first, ThreadPoolExecutor(1) as second:
        yield Caller(first), Caller(second)


class Caller:
    def __init__(self, thread):
        self.thread, self.stack = thread, ExitStack()

    def run(self, function, *arguments):
        return self.thread.submit(function, *arguments).result()

    def enter(self):
        return self.run(self.stack.enter_context, workers())

    def leave(self):
        self.run(self.stack.close)


@pytest.mark.parametrize("first_to_leave", [0, 1])
def test_calls_that_overlap_give_blas_its_threads_back(callers, first_to_leave):
    assert [caller.enter().n_threads for caller in callers] == [2, 2]
    callers[first_to_leave].leave()
    assert callers[1 - first_to_leave].run(blas_threads) == {1}
    callers[1 - first_to_leave].leave()
    assert [blas_threads(), *(caller.run(blas_threads) for caller in callers)] == [{2}] * 3


def test_another_thread_can_set_a_limit_after_a_call(callers):
    callers[0].enter(), callers[0].leave()
    with threadpool_limits(1), workers() as team:
        assert team.n_threads == 1
    assert blas_threads() == {2}


def test_a_limit_for_each_thread_is_lifted_by_each(callers, monkeypatch):
    class LikeMkl(threading.local):
        num_threads, threading_layer = 4, "intel"

        def set_num_threads(self, count):
            self.num_threads = count

    library = LikeMkl()
    with monkeypatch.context() as patch:
        patch.setattr(blas, "_USERS_LIMITS", {})
        patch.setattr(blas, "_present_limits", lambda: {library: library.num_threads})
        assert [caller.enter().n_threads for caller in callers] == [4, 4]
        assert [caller.run(lambda: library.num_threads) for caller in callers] == [1, 1]
        callers[0].leave(), callers[1].leave()
    assert [caller.run(lambda: library.num_threads) for caller in callers] == [4, 4]


@pytest.mark.parametrize(("setting", "expected"), [("3", 3), (" 2,1", 2), ("99", 8), ("", 8), ("0", 8), ("many", 8)])
def test_omp_num_threads_holds_where_no_blas_is_seen(monkeypatch, setting, expected):
    monkeypatch.setenv("OMP_NUM_THREADS", setting)
    monkeypatch.setattr(blas, "_USERS_LIMITS", {})
    monkeypatch.setattr(blas, "_present_limits", dict)
    with workers() as team:
        assert team.n_threads == expected


def test_a_block_inside_another_has_the_same_workers():
    with workers() as outer:
        with workers() as inner:
            assert inner is outer
        assert not outer.is_cancelled
        assert len(set(outer.map(lambda _: threading.get_ident(), range(2)))) == 2
    assert outer.is_cancelled
    with workers() as later:
        assert not later.is_cancelled


def test_a_generators_block_may_end_before_a_later_one():
    def pieces():
        with workers():
            yield

    unfinished = pieces()
    next(unfinished)
    with workers() as team:
        unfinished.close()
        assert (team.map(abs, [-1, -2]), team.is_cancelled, blas_threads()) == ([1, 2], False, {1})
    assert (team.is_cancelled, blas_threads()) == (True, {2})


def test_a_job_gets_no_more_threads_and_sees_the_call_end():
    def job(_):
        with workers(keep_blas=True) as team:
            return team, blas_threads()

    with workers() as outer:
        seen = outer.map(job, range(2))
        with one_thread():
            seen.append(job(0))
        assert [(team.n_threads, team.is_cancelled, limits) for team, limits in seen] == [(1, False, {1})] * 3
    assert all(team.is_cancelled for team, _ in seen)


def test_large_matrices_get_blas_threads_inside_a_call():
    with workers():
        with workers(keep_blas=True):
            assert blas_threads() == {2}
        assert blas_threads() == {1}
    assert blas_threads() == {2}


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_opens_a_pool_of_its_own():
    with workers() as outer:
        if not (child := os.fork()):
            with workers() as inner:
                os._exit(inner is outer)
    assert os.waitpid(child, 0)[1] == 0


def test_a_blas_built_without_threads_does_not_hold_ours_to_one(monkeypatch):
    libraries = [
        MagicMock(threading_layer="pthreads", num_threads=2),
        MagicMock(threading_layer="disabled", num_threads=1),
    ]
    monkeypatch.setattr(blas, "_controller", lambda: MagicMock(lib_controllers=libraries))
    assert blas.allowed_threads() == 2
