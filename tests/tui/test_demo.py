"""What a newcomer tries in `jjg demo`."""

from datetime import date

from jjg.procedures.registry import PROCEDURES
from jjg.sessions.issue import issuing
from jjg.sessions.lab.folder import open_lab
from jjg.sessions.store.editor import Editor, now
from jjg.tui import demo


def test_every_sample_can_be_issued(tmp_path):
    demo.fill_lab(tmp_path, demo.lab_document(date.today()), now())
    for id_ in PROCEDURES:
        with Editor(tmp_path / "sessions" / "samples" / f"{id_}.toml", "V01") as editor:
            issuing.issue(editor, open_lab(tmp_path), "V09")
            assert editor.state.session.seal.approver == "V09"
