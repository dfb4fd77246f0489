"""One run of typst. It is also a script: a large batch gets a process, whose memory is then given back."""

from __future__ import annotations

import json
import sys
from importlib.resources import files
from pathlib import Path

FONT_PACKAGE = "noto_cjk_sans_otc"
OWN_FILES = "template"  # the laboratory's pictures and fonts
RESULT, FAULT = "result.pdf", "fault.json"


def compile_folder(work: Path, timestamp: int) -> None:
    """From main.typ to the result, or else to the fault's message and diagnostic."""
    import typst

    try:
        typst.compile(
            str(work / "main.typ"),
            str(work / RESULT),
            root=str(work),
            font_paths=[str(files(FONT_PACKAGE)), *map(str, work.glob(OWN_FILES))],
            ignore_system_fonts=True,
            format="pdf",
            pdf_standards=["a-2b"],
            timestamp=timestamp,
            pdf_tags=False,
        )
    except typst.TypstError as error:
        (work / FAULT).write_text(json.dumps([error.message, error.diagnostic]), "ascii")


if __name__ == "__main__":
    compile_folder(Path(sys.argv[1]), int(sys.argv[2]))
