import pytest

pytest.register_assert_rewrite("programs", "reference")

from programs import DATA, Daemon  # noqa: E402


@pytest.fixture
def daemon(tmp_path):
    running = Daemon(tmp_path)
    yield running
    running.stop()


@pytest.fixture
def data():
    if not DATA.is_dir():
        pytest.skip("FLUXO_DATA does not name the public benchmark networks")
    return DATA
