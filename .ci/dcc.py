"""Validate the DCC of every example against PTB's schema, offline.

usage: python .ci/dcc.py DCC_FOLDER    (the folder that holds v3.3.0/dcc.xsd and the schemas that it imports)
"""

import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import xmlschema

from jjg.procedures.core.document import Change, changed
from jjg.sessions.export.dcc import export_dcc
from jjg.sessions.issue import issuing, revising
from jjg.sessions.lab.folder import Lab, open_lab
from jjg.sessions.store.editor import Editor, now
from jjg.sessions.store.opening import Opened, open_document, open_session

EXAMPLES = Path(__file__).parent.parent / "tests" / "examples"
AWKWARD = '<a href="x">&amp; ]]> \x1b[31m {name} \n'


def variants(example: Path, lab: Lab) -> Iterator[tuple[str, Opened]]:
    """The session as a draft, with awkward names, barely begun, issued and revised."""
    opened = open_session(example)
    yield "draft", opened
    names = [("record", "client"), ("record", "order"), ("instrument", "serial"), ("instrument", "model")]
    yield "awkward", open_document(changed(opened.document, [Change(key, AWKWARD) for key in names]))
    head = {key: opened.document[key] for key in ("format", "procedure", "kind")}
    yield "bare", open_document(head | {"record": {"date": opened.session.record.date}})
    path = lab.folder / example.name
    path.write_bytes(example.read_bytes())
    with Editor(path, "V01") as editor:
        if issuing.in_the_way(editor, lab):
            return
        issuing.issue(editor, lab, "V03")
    yield "issued", open_session(path)
    yield "revised", open_session(revising.revise(path, lab, "a slip", "V01", now()))


def main(folder: Path) -> int:
    schema = xmlschema.XMLSchema(str(folder / "v3.3.0" / "dcc.xsd"), allow="local")
    checked = faults = 0
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["JJG_STATE"] = os.path.join(scratch, "state")
        Path(scratch, "lab.toml").write_text('name = "示例计量所"\nname_en = "Example"\n', "utf-8")
        lab = open_lab(scratch)
        for example in sorted(EXAMPLES.glob("*.toml")):
            for variant, opened in variants(example, lab):
                error = next(schema.iter_errors(export_dcc(opened, lab).decode()), None)
                checked += 1
                if error is not None:
                    faults += 1
                    print(f"{example.name} ({variant}): {error.path}: {error.reason}")
    print(f"{checked - faults} of {checked} DCC files are valid")
    return int(faults > 0 or not checked)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
