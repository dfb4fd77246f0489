"""Exporting several sessions at once, so that one that cannot be exported does not stop the others."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text
from jjg.sessions.export import writing
from jjg.sessions.export.saving import check_target, save
from jjg.sessions.export.writing import Options
from jjg.sessions.lab.folder import Lab
from jjg.sessions.store.opening import Opened

if TYPE_CHECKING:
    from jjg.sessions.export.typesetting import Progress


class Source(NamedTuple):
    file: Path
    opened: Opened


def _free(path: Path, taken: set[str]) -> Path:
    """Two drafts may have one name. Neither then takes the other's place."""
    found, count = path, 1
    while found.name.casefold() in taken:
        count += 1
        found = path.with_stem(f"{path.stem}-{count}")
    taken.add(found.name.casefold())
    return found


def _about(error: JjgError, file: Path) -> JjgError:
    return error if error.file else error.in_file(file)


def write_apart(
    sources: Sequence[Source],
    lab: Lab,
    kinds: Sequence[str],
    folder: Path,
    options: Options,
    progress: Progress | None = None,
) -> Iterator[Path | JjgError]:
    """A file for each session and kind, or the reason why there is none."""
    wanted = [(source, kind) for source in sources for kind in kinds]
    taken: set[str] = set()
    for place, ((file, opened), kind) in enumerate(wanted):
        path = _free(folder / writing.file_name(opened, kind, each=options.each), taken)
        try:
            check_target(path, lab, file)
            save(
                path,
                writing.render(opened, lab, kind, options, writing.share(progress, place, len(wanted))),
                lab,
            )
        except JjgError as error:
            yield _about(error, file)
        else:
            yield path


def write_together(
    sources: Sequence[Source],
    lab: Lab,
    kinds: Sequence[str],
    path: Path,
    options: Options,
    progress: Progress | None = None,
) -> Iterator[Path | JjgError]:
    """One file for all: of PDFs, or of one kind of table. What had to be left out of it comes first."""
    for source in sources:
        check_target(path, lab, source.file)
    if "dcc" in kinds and len(sources) > 1:
        message = Text(
            "每份数字校准证书是一个文件；请指定一个文件夹", "each DCC is a file of its own; name a folder"
        )
        raise JjgError(message, file=path)
    job, usable = writing.Pages(lab, options), []
    for file, opened in sources:
        for kind in kinds:
            try:
                if writing.is_pdf(kind):
                    job.add(opened, kind)
                else:
                    data = writing.render(opened, lab, kind, options)
            except JjgError as error:
                yield _about(error, file)
            else:
                usable.append(opened)
    if not usable:
        return
    if writing.is_pdf(kinds[0]):
        data = job.render(progress)
    elif len(usable) > 1:
        from jjg.sessions.export.tables import export_table

        data = export_table(usable, lab, kinds[0], options.lang)
    save(path, data, lab)
    yield path
