"""python -m tools.installed_demo JJG: an installed demo weighs its set, away from the checkout."""

import os
import sys
import tempfile

from tests.ptyprobe import PtyProbe


def main(jjg: str) -> int:
    os.chdir(tempfile.gettempdir())
    with PtyProbe([jjg, "--lang", "en", "demo", "jjg99"]) as app:
        app.wait_for("JJG 99-2022", 120)
        app.send("\x19\x17")  # all conform; hands-free
        app.wait_for("Verdict: ✓ pass", 300)
        app.send("\x11")
        return 0 if app.wait_exit(30) == 0 else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
