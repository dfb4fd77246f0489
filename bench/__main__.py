"""Measure jjg against baselines taken in the same run. Exit status 1 if a goal is missed."""

from __future__ import annotations

import argparse
import os
import sys
import tempfile
from importlib import import_module
from pathlib import Path

PARTS = ("start", "check", "screens", "keys", "memory", "archive", "documents")


def main() -> int:
    parser = argparse.ArgumentParser("./run bench", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--full", action="store_true", help="50 000 sessions and an 8 h day; takes minutes")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    missed = False
    with tempfile.TemporaryDirectory(prefix="jjg-bench-") as scratch:
        # Compiled once, as after an installation: the first round of each measurement pays for it.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ |= {"PYTHONPYCACHEPREFIX": str(Path(scratch, "compiled")), "JJG_LANG": "en"}
        for part in args.parts or PARTS:
            os.environ["JJG_STATE"] = str(Path(scratch, part, "state"))
            for figure in import_module(f"bench.{part}").measure(Path(scratch, part), args.full):
                print(figure, flush=True)
                missed |= not figure.is_met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
