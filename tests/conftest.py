import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def _own_home(tmp_path_factory, monkeypatch):
    """No test sees the user's own lab, local state or language."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("JJG_STATE", str(home / "state"))
    monkeypatch.setenv("JJG_LAB", str(home / "lab"))
    monkeypatch.setenv("JJG_LANG", "en")
    monkeypatch.setenv("TERM", "xterm-256color")
    monkeypatch.delenv("NO_COLOR", raising=False)


@pytest.fixture(autouse=True)
def _no_hidden_faults(_own_home):
    """The program logs a fault and goes on. In a test that is a failure, in whichever process it was."""
    log = Path(os.environ["JJG_STATE"], "faults.log")
    yield
    assert not log.is_file(), log.read_text(encoding="utf-8")


@pytest.fixture(autouse=True)
def _no_real_ports(monkeypatch):
    """No test is offered this computer's serial ports: a real instrument may be on one.

    A program that a test starts does list them, so there the test must see its row before Enter.
    """
    monkeypatch.setattr("serial.tools.list_ports.comports", list)
