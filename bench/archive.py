"""The archive: simulated sessions of every regulation, each with its own serial, number and client."""

from __future__ import annotations

import os
import time
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from pathlib import Path
from random import Random

from bench.figures import JJG, Figure, medians, seconds
from jjg.procedures.core.document import Change, changed
from jjg.procedures.registry import PROCEDURES
from jjg.sessions.store.toml_writing import dumps

SEARCH_GOAL = 4  # times a `jjg check` of one file
LINEAR_GOAL = 1.5  # the cost of the whole, over ten times that of a tenth
ROUNDS = 7
TODAY = date(2026, 12, 1)


def templates() -> list[str]:
    marks = [Change(("record", key), f"@{key}@") for key in ("number", "client")]
    marks.append(Change(("instrument", "serial"), "@serial@"))
    return [
        dumps(
            changed(procedure.samples.finished(Random(0), TODAY - timedelta(30 * n), f"SIM-99-{n}", 1), marks)
        )
        for n in (1, 2, 3)
        for procedure in PROCEDURES.values()
    ]


def write_sessions(lab: Path, numbers: Iterable[int]) -> list[Path]:
    texts, folder, old = templates(), lab / "sessions" / "2026", time.time() - 3600
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for n in numbers:
        text = texts[n % len(texts)].replace("@number@", f"2026-{n:06}").replace("@serial@", f"S{n:06}")
        path = folder / f"2026-{n:06}.toml"
        path.write_text(text.replace("@client@", f"示例单位{n % 2500:04}"), "utf-8")
        os.utime(path, (old, old))
        paths.append(path)
    return paths


def measure(scratch: Path, full: bool) -> Iterator[Figure]:
    count, small, whole = 50_000 if full else 5000, scratch / "small", scratch / "whole"
    one = write_sessions(small, range(count // 10))[0]
    write_sessions(whole, range(count))

    def search(lab: Path, lines: int | None = None) -> float:
        return seconds(*JJG, "--lab", lab, "list", "单位0007", lines=lines)

    search(write_sessions(scratch / "compiling", range(12))[0].parents[2])
    tenth, first = search(small), search(whole)
    lines = 1 + len(range(7, count, 2500))
    warm, check = medians(ROUNDS, lambda: search(whole, lines), lambda: seconds(*JJG, "check", one))
    yield Figure(f"warm search of {count} sessions / check of one", warm, check, SEARCH_GOAL)
    yield Figure("first indexing / ten times that of a tenth", first, 10 * tenth, LINEAR_GOAL)
