"""Peak memory while a set is weighed on live instruments, and over a day of that."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from bench import labs
from bench.figures import PYTHON, Figure
from bench.terminal import READY, app, is_form, minimal_app

FLAT = 1.05


def measure(scratch: Path, full: bool) -> Iterator[Figure]:
    with minimal_app() as minimal:
        minimal.shows(READY)
        minimal.press("7")
        baseline = minimal.peak_rss_mb()
    hours = 8 if full else 1
    hurried = (*PYTHON, str(Path(__file__).with_name("hurried_app.py")), str(hours))
    with labs.live_lab(scratch / "lab") as lab:
        job = labs.f1_set(lab, done=0)
        with app(lab.folder, job.path, program=hurried) as form:
            form.shows(is_form)
            for passed, readings in enumerate(job.readings[:-1], 1):
                form.send("".join(f"{reading}\r" for reading in readings))
                form.shows(f"✓ {passed} ")
            form.shows(lambda screen: "stable" in screen and "hPa" in screen)
            yield Figure(
                "peak memory, three instruments / minimal app", form.peak_rss_mb(), baseline, 2, "MB"
            )
            form.send("\x1b[24~")
            peaks = []
            for step in range(1, hours * 6 + 1):
                form.shows(f"{step * 10} minutes have passed")
                peaks.append(form.peak_rss_mb())
    yield Figure(f"peak memory after {hours} h / after 10 min", peaks[-1], peaks[0], FLAT, "MB")
