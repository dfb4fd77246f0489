"""All that a checker must see of a session, as lines. Nothing is cut short."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from jjg.procedures.core.document import Document, leaves, value_at, without
from jjg.procedures.core.documents import model
from jjg.procedures.core.errors import Key, spell
from jjg.procedures.core.fields import field_at
from jjg.procedures.core.form import Block, Cell, Context, Label, Row
from jjg.procedures.core.kinds import GAP
from jjg.procedures.core.text import Text, say
from jjg.sessions.export.amendments import amendments
from jjg.sessions.store.opening import Opened
from jjg.tui import summary
from jjg.tui.lines import Line, Span, columns, span, tabulate, wrap

_SAID_ELSEWHERE = ("format", "procedure", "history", "review", "revision", "seal")


def _heading(words: Text, width: int, lang: str) -> Iterator[Line]:
    title = f"{words(lang)} "
    yield []
    yield [span(title, "title"), span("─" * (width - columns(title)), "dim")]


def _hanging(text: str, width: int, tone: str) -> list[Line]:
    first, *rest = wrap(text, width, tone, indent=4)
    return [[Span("  "), *first[1:]], *rest]


def _sentence(header: Sequence[str], row: Sequence[Span], width: int) -> list[Line]:
    titles = [*(f"{title}: " if title else "" for title in header), *[""] * len(row)]
    said = (title + piece.text for title, piece in zip(titles, row, strict=False) if piece.text)
    tone = "warning" if any(piece.tone in ("struck", "warning") for piece in row) else ""
    return _hanging(("; " if header else " ").join(said), width, tone)


def _table(header: Sequence[str], rows: Sequence[Sequence[Span]], width: int) -> Iterator[Line]:
    """In columns, less the empty ones; where that is too wide, each row as a sentence.

    What a row has beyond the headings, such as why it was rejected, goes on a line below it.
    """
    count = len(header) or max(map(len, rows))
    used = [n for n in range(count) if any(n < len(row) and row[n].text for row in rows)]
    table = [[span(header[n], "dim") for n in used]] if header else []
    table += [[row[n] if n < len(row) else Span("") for n in used] for row in rows]
    if sum(max(columns(row[n].text) for row in table) + 2 for n in range(len(used))) > width:
        yield from (line for row in rows for line in _sentence(header, row, width))
        return
    beyond = [row[count:] for row in rows]
    if header:
        beyond.insert(0, ())
    for line, rest in zip(tabulate(table, width - 2), beyond, strict=True):
        yield [Span("  "), *line]
        for piece in rest:
            yield from wrap(piece.text, width, piece.tone, indent=5) if piece.text else ()


def _row(row: Row, document: Document, lang: str) -> list[Span]:
    """Empty where nothing is stored in it."""
    spans, is_used = [], False
    for part in row.parts:
        if isinstance(part, Label):
            spans.append(span(say(part.words, lang), part.tone))
        elif (raw := value_at(document, part.key)) is None:
            spans.append(Span(""))
        else:
            is_used = True
            spans.append(span(say(part.field.kind.show(raw), lang), "struck" if row.struck else "strong"))
    return spans if is_used else []


def _block(block: Block, document: Document, width: int, lang: str) -> Iterator[Line]:
    stored = [(row, spans) for row in block.rows if (spans := _row(row, document, lang))]
    header = [say(title, lang) for title in block.header]
    # The form has lines of their own above and below a table; only its rows have all its columns.
    groups: list[tuple[bool, list[list[Span]]]] = []
    for row, spans in stored:
        headed = bool(header) and (len(row.parts) >= len(header) or isinstance(row.parts[-1], Cell))
        if not groups or groups[-1][0] != headed:
            groups.append((headed, []))
        groups[-1][1].append(spans)
    for headed, rows in groups:
        yield from _table(header if headed else (), rows, width)


def _worded(model: type, key: Key, raw: object, lang: str) -> str:
    try:
        field = field_at(model, key)
    except KeyError:
        return f"{spell(key)} {raw}"
    return f"{field.label(lang)} {say(field.kind.show(raw), lang)} {field.unit}".strip()


def _beyond_the_form(opened: Opened, shown: set[Key], width: int, lang: str) -> Iterator[Line]:
    """The stored values that have no cell, such as the times of cycles: the checker vouches for them too."""
    by_row: dict[Key, list[str]] = {}
    for key, raw in leaves(without(opened.document, *_SAID_ELSEWHERE)):
        if raw != GAP and not any(key[:depth] in shown for depth in range(1, len(key) + 1)):
            row = key[:2] if len(key) > 2 and isinstance(key[1], int) else key[:1]
            by_row.setdefault(row, []).append(_worded(opened.procedure.model, key, raw, lang))
    if by_row:
        yield [span(Text("文件中的其他内容", "Also in the file")(lang), "strong")]
    for row, said in by_row.items():
        yield from _hanging(f"{spell(row)}: {'; '.join(said)}", width, "")


def _readings(opened: Opened, context: Context, width: int, lang: str) -> Iterator[Line]:
    shown: set[Key] = set()
    for page in opened.procedure.pages(opened.session, context):
        for part in page.parts():
            block = part.build()
            shown |= {cell.key for row in block.rows for cell in row.parts if isinstance(cell, Cell)}
            if lines := list(_block(block, opened.document, width, lang)):
                yield from wrap(f"{page.title(lang)}: {say(part.title, lang)}", width, "strong")
                yield from lines
    yield from _beyond_the_form(opened, shown, width, lang)


def _amendments(opened: Opened, width: int, lang: str) -> Iterator[Line]:
    """The same tables as on the printed record."""

    def words(cell: model.Words | model.Merged) -> str:
        return say(cell.text if isinstance(cell, model.Merged) else cell, lang)

    for block in amendments(opened):
        if isinstance(block, model.Paragraph):
            yield from wrap(words(block.text), width, indent=2)
        elif isinstance(block, model.Table):
            yield from wrap(words(block.caption), width, "strong")
            rows = [[span(words(cell), "warning") for cell in row] for row in block.rows]
            yield from _table([words(cell) for cell in block.head[0]], rows, width)


def _notes(opened: Opened, context: Context, width: int, lang: str) -> Iterator[Line]:
    session = opened.session
    said = []
    if revision := session.revision:
        said.append(
            Text(
                "更正版，替代 {old}：{why}",
                "A revision of {old}: {why}",
                old=revision.replaces,
                why=revision.reason,
            )
        )
    for decision in session.review.earlier if session.review else ():
        if decision.reason:
            said.append(
                Text(
                    "{by} 曾退回：{why}", "{by} once returned it: {why}", by=decision.by, why=decision.reason
                )
            )
    if session.record.note:
        said.append(Text("备注：{note}", "Remarks: {note}", note=session.record.note))
    lines = [line for words in said for line in wrap(words(lang), width)]
    lines += summary.notes(context.report, width, lang)
    yield from lines or wrap(Text("无。", "None.")(lang), width, indent=2)


def review_lines(opened: Opened, context: Context, width: int, lang: str) -> Iterator[Line]:
    """What calls for attention first; then every reading, and the results."""
    yield from _heading(Text("更改与剔除", "Changes and rejections"), width, lang)
    yield from _amendments(opened, width, lang)
    yield from _heading(Text("提示与备注", "Notes"), width, lang)
    yield from _notes(opened, context, width, lang)
    yield from _heading(Text("原始数据", "Readings"), width, lang)
    yield from _readings(opened, context, width, lang)
    yield from _heading(Text("检定结果", "Results"), width, lang)
    yield from summary.summary(opened, context.report, width, lang)
