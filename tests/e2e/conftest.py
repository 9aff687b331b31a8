import pytest

pytest.register_assert_rewrite(
    "connectors", "programs", "reference", "schedules", "segments", "survival", "verdict"
)

from postgres import LoneDaemon, Postgres  # noqa: E402
from programs import DATA, Daemon  # noqa: E402
from servers import prometheus  # noqa: E402


def pytest_configure(config):
    config.addinivalue_line("markers", "both_stores: its daemon runs on SQLite, then on PostgreSQL")


def pytest_generate_tests(metafunc):
    if metafunc.definition.get_closest_marker("both_stores"):
        metafunc.parametrize("daemon", ["sqlite", "postgresql"], indirect=True)


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture
def daemon(request, tmp_path):
    if getattr(request, "param", None) == "postgresql":
        running = LoneDaemon(tmp_path, request.getfixturevalue("postgres").database())
    else:
        running = Daemon(tmp_path)
    with running:
        yield running


@pytest.fixture
def data():
    if not DATA.is_dir():
        pytest.skip("FLUXO_DATA does not name the public benchmark networks")
    return DATA


@pytest.fixture
def promql(daemon, tmp_path):
    with prometheus(tmp_path, [daemon.http_address]) as query:
        yield query
