import pytest

pytest.register_assert_rewrite("programs", "reference", "verdict")

from programs import DATA, Daemon  # noqa: E402
from servers import prometheus  # noqa: E402


@pytest.fixture
def daemon(tmp_path):
    with Daemon(tmp_path) as running:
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
