import signal
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# A job in the background starts with Ctrl-C ignored, and would pass that on to the processes that tests start.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_modifyitems(items):
    """The longest kinds of test go first, so that the workers of a parallel run finish together."""
    items.sort(key=lambda item: [item.get_closest_marker(name) is None for name in ("installed", "smoke")])


def pytest_collection_finish(session):
    """Hypothesis draws constants from the modules imported so far, which would depend on a worker's earlier tests."""
    if hasattr(providers, "_get_local_constants") and any("hypothesis" in item.keywords for item in session.items):
        constants = providers._get_local_constants()
        providers._get_local_constants = lambda: constants


@pytest.fixture(scope="session", autouse=True)
def private_timing_lock(request):
    """Timing experiments take turns through a lock in the temporary folder, so each parallel worker gets its own."""
    if not hasattr(request.config, "workerinput"):
        yield
        return
    # One of pytest's folders could be too deep for the socket that Chromium puts there.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, pytest.MonkeyPatch.context() as patch:
        patch.setenv("TMPDIR", folder)
        patch.setattr(tempfile, "tempdir", folder)
        yield


@pytest.fixture(scope="session")
def shared_data():
    """The folder of third-party data beside the checkout, which the project may not redistribute."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the third-party data folder is not beside this checkout")
    return folder


@pytest.fixture(autouse=True)
def private_cache(tmp_path_factory, monkeypatch):
    """No test sees or fills the user's own cache of data."""
    monkeypatch.setenv("RIEMEANS_CACHE", str(tmp_path_factory.mktemp("cache")))
    monkeypatch.setenv("HF_HUB_OFFLINE", "1")


@pytest.fixture
def sparse_rows_stay_sparse(monkeypatch):
    """However few they are, so that small tests reach the sparse code."""
    monkeypatch.setattr("core.rows.sample._SMALL_SPARSE", 0)
