import pytest

from tests.sessions.export.printing import LAB


@pytest.fixture
def lab(tmp_path):
    folder = tmp_path / "lab"
    folder.mkdir()
    (folder / "lab.toml").write_text(LAB, encoding="utf-8")
    return folder
