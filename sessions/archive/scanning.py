"""Which session files there are, and a stamp for each that changes whenever the file does."""

from __future__ import annotations

import contextlib
import os
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path


def stamp(status: os.stat_result) -> int:
    """The change time is in it because copying a file over another can keep its size and date."""
    return hash((status.st_mtime_ns, status.st_ctime_ns, status.st_size))


def fingerprint(stamps: dict[str, int]) -> int:
    """One number for a whole scan, which spares comparing it with the index file by file."""
    return hash((zlib.crc32(os.fsencode("\0".join(stamps))), *stamps.values()))


@contextlib.contextmanager
def _listing(folder: str) -> Iterator[Iterator[os.DirEntry[str]]]:
    """Through a descriptor where the system can, which spares it the whole path for every file."""
    with contextlib.ExitStack() as stack:
        opened: int | str = folder
        if os.scandir in os.supports_fd:
            opened = os.open(folder, os.O_RDONLY | getattr(os, "O_DIRECTORY", 0))
            stack.callback(os.close, opened)
        yield stack.enter_context(os.scandir(opened))


def scan(root: Path, stop: Callable[[], bool] | None = None) -> dict[str, int]:
    """The stamp of every .toml file at any depth, by its path from `root`. Hidden names are passed over."""
    found: dict[str, int] = {}
    seen: set[str] = set()
    folders = [""]
    for prefix in folders:
        if stop and stop():
            break
        folder = os.path.realpath(root / prefix)
        if folder in seen:  # a link back to a folder above
            continue
        seen.add(folder)
        with contextlib.suppress(OSError), _listing(folder) as entries:
            for entry in entries:
                name = entry.name
                try:
                    if name[0] == ".":
                        continue
                    if entry.is_dir():
                        folders.append(f"{prefix}{name}/")
                    elif name[-5:].lower() == ".toml":
                        found[prefix + name] = stamp(entry.stat())
                except OSError:
                    continue  # removed this moment, or a link to nothing
    return found
