"""The memory and the processor time of very long documents. Linux only: python -m bench.documents"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.sessions.export.printing import weights_session

JOBS = (
    (250, ["export", "weights.toml", "--as", "certificate", "--each"]),
    (2000, ["issue", "weights.toml", "--approver", "V20"]),
    (2000, ["export", "weights.toml", "--as", "label"]),
)


def resident(pid: int | str) -> int:
    """In bytes, with its children."""
    try:
        own = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
        return own + sum(map(resident, Path(f"/proc/{pid}/task/{pid}/children").read_text().split()))
    except OSError:
        return 0


def measure(arguments: list[str], folder: str) -> str:
    environment = os.environ | {"JJG_LAB": folder, "JJG_STATE": f"{folder}/state"}
    command, before, peak = [sys.executable, "-m", "jjg", *arguments], sum(os.times()[2:4]), 0
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, cwd=folder, env=environment, stdout=quiet, stderr=quiet) as process:
        while process.poll() is None:
            peak = max(peak, resident(process.pid))
            time.sleep(0.05)
    if process.returncode:
        sys.exit(f"jjg {' '.join(arguments)} failed")
    return f"{peak >> 20} MB, {sum(os.times()[2:4]) - before:.0f} s"


if __name__ == "__main__":
    for count in dict(JOBS):
        with tempfile.TemporaryDirectory() as scratch:
            Path(scratch, "lab.toml").write_text('name = "Simulated laboratory"\n')
            weights_session(Path(scratch), [20_000_000] * count)
            for job in (job for weights, job in JOBS if weights == count):
                print(f"{count} weights, jjg {' '.join(job)}: {measure(job, scratch)}")
