"""The quick commands, against an interpreter that does nothing."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from bench.figures import JJG, PYTHON, Figure, medians, seconds


def measure(scratch: Path, full: bool) -> Iterator[Figure]:
    bare, version, mpe, air, quick = medians(
        12,
        lambda: seconds(*PYTHON, "-c", "pass"),
        lambda: seconds(*JJG, "--version"),
        lambda: seconds(*JJG, "calc", "mpe", "200g", "F1"),
        lambda: seconds(*JJG, "calc", "air-density", 20, 50, 1013.25),
        lambda: seconds(*JJG, "quick", "weight", "200g", "F1", "0.2"),
    )
    yield Figure("--version / bare interpreter", version, bare, 3)
    yield Figure("calc mpe / bare interpreter", mpe, bare, 6)
    yield Figure("calc air-density / bare interpreter", air, bare, 6)
    yield Figure("quick weight / bare interpreter", quick, bare, 6)
