import pytest

from tests.sessions.issue.labs import NOON, make_lab, stop_the_clock


@pytest.fixture
def lab(tmp_path):
    return make_lab(tmp_path / "lab")


@pytest.fixture(autouse=True)
def _at_noon(monkeypatch):
    stop_the_clock(monkeypatch, NOON)
