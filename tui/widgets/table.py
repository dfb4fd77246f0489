"""One block of a form as lines: its rows in columns, with the cursor and the draft in place."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from jjg.procedures.core import kinds
from jjg.procedures.core.form import Block, Cell, Label, Need, Row
from jjg.procedures.core.text import say
from jjg.tui.controller.cell_editor import Entry, doubt_about
from jjg.tui.controller.edit_buffer import options_of
from jjg.tui.lines import Line, Span, columns, fit, plain_text, span, wrap

WIDEST_CELL = 44
NARROWEST_TEXT = 8  # of a column of words under a heading


class Drawn(NamedTuple):
    lines: list[Line]
    header_lines: int
    cursor: tuple[int, int] | None  # column and line


class _Piece(NamedTuple):
    span: Span
    room: int = 0  # the least width of a cell; none for a label
    right: bool = False


def _shown(cell: Cell, raw: object, lang: str) -> str:
    return say(cell.field.kind.show(raw), lang)


def _cell_piece(cell: Cell, row: Row, entry: Entry, lang: str, *, chosen: bool, headed: bool) -> _Piece:
    kind, raw, draft = cell.field.kind, entry.sheet.value(cell), entry.draft
    wordy = isinstance(kind, kinds.Words | kinds.Choice | kinds.Series)
    room = cell.width or (NARROWEST_TEXT if headed and wordy else kind.width)
    right = headed and isinstance(kind, kinds.Number)
    if chosen and draft:
        picked = draft.chosen(cell) if draft.picked is not None else None
        text = draft.text if picked is None else say(options_of(cell)[picked], lang)
        while columns(text) >= WIDEST_CELL:
            text = text[max(1, len(text) - WIDEST_CELL) :]
        return _Piece(span(text, "alarm" if draft.refusal else "typing"), room, right)
    if raw is not None:
        doubted = not row.struck and doubt_about(cell, raw)
        piece = span(
            _shown(cell, raw, lang) + "?" * bool(doubted),
            "struck" if row.struck else "warning" if doubted else "strong",
        )
    elif cell.field.default not in (None, (), ""):
        piece = span(_shown(cell, cell.field.default, lang), "dim")
    else:
        waits = cell.need is not Need.OPTIONAL and not row.struck
        piece = span("_" * min(room, 12) if waits else "·", "dim")
    return _Piece(Span(piece.text, "cursor") if chosen else piece, room, right)


def _is_prose(row: Row) -> bool:
    return len(row.parts) < 2 and not any(isinstance(part, Cell) for part in row.parts)


def _widths(table: Sequence[Sequence[_Piece]], header: Sequence[str], width: int) -> list[int]:
    widths = [0] * max([len(header), *map(len, table)])
    for pieces in table:
        for column, (text, room, _) in enumerate(pieces):
            if room or column < len(pieces) - 1 or column < len(header):
                widths[column] = max(widths[column], room, min(columns(text.text), WIDEST_CELL))
    roomy = [max(room, columns(header[n]) if n < len(header) else 0) for n, room in enumerate(widths)]
    if sum(roomy) + len(roomy) + 2 <= width:
        return roomy
    for column, title in enumerate(header):
        longest_word = max(map(columns, title.split()), default=0)
        widths[column] = max(
            widths[column], min(longest_word, 14), (columns(title) + 3) // 2 * (columns(title) > 2)
        )
    return widths


def _in_view(widths: Sequence[int], cursor: int, width: int) -> list[int]:
    """The columns to draw. The first stays, and those after it give way until the cursor's fits."""
    shown = list(range(len(widths)))
    while (
        len(shown) > 1 and shown[1] < cursor and sum(widths[n] + 1 for n in shown if n <= cursor) + 2 > width
    ):
        del shown[1]
    return shown


def _header_lines(
    header: Sequence[str], widths: Sequence[int], shown: Sequence[int], right: Sequence[bool]
) -> list[Line]:
    titles = [
        [plain_text(line) for line in wrap(title, room)] for title, room in zip(header, widths, strict=False)
    ]
    depth = max(map(len, titles), default=0)
    lines = []
    for level in range(depth):
        line = [Span(" ")]
        for column in (n for n in shown if n < len(titles)):
            text = ([""] * depth + titles[column])[level - depth]
            line += [Span(" "), *fit([Span(text, "dim")], widths[column], right=right[column])]
        lines.append(line)
    return lines


def draw_block(block: Block, entry: Entry, cursor: tuple[int, int] | None, width: int, lang: str) -> Drawn:
    """`cursor` is a row and a column of the block."""
    header = [span(say(title, lang)).text for title in block.header]
    table = {
        number: [
            _Piece(span(say(part.words, lang), part.tone))
            if isinstance(part, Label)
            else _cell_piece(part, row, entry, lang, chosen=cursor == (number, column), headed=bool(header))
            for column, part in enumerate(row.parts)
        ]
        for number, row in enumerate(block.rows)
        if not _is_prose(row)
    }
    widths = _widths(list(table.values()), header, width)
    shown = _in_view(widths, cursor[1] if cursor else 0, width)
    right = [
        any(n < len(pieces) and pieces[n].right for pieces in table.values()) for n in range(len(widths))
    ]
    lines: list[Line] = []
    header_lines, place = 0, None
    for number, row in enumerate(block.rows):
        here = cursor is not None and cursor[0] == number
        if number not in table:
            label = row.parts[0] if row.parts else Label("")
            assert isinstance(label, Label)
            place = (1, len(lines)) if here else place
            lines += wrap(say(label.words, lang), width - 1, label.tone, indent=2)
            continue
        if header and not header_lines:
            lines += _header_lines(header, widths, shown, right)
            header_lines = len(lines)
        pieces = table[number]
        line, x = [span("◂" if len(shown) < len(widths) else " ", "dim")], 1
        for column in (n for n in shown if n < len(pieces)):
            text, room, flush_right = pieces[column]
            chosen = cursor == (number, column)
            # Without headings, a unit stands next to its value and a last label runs on.
            runs_on = column >= len(header) and column >= len(pieces) - 1 - bool(room and not header)
            size = (
                min(max(room, columns(text.text)), WIDEST_CELL if room else width)
                if runs_on
                else widths[column]
            )
            line += [
                Span(">" if chosen else " ", "key" if chosen else ""),
                *fit(
                    [text],
                    size,
                    text.tone if chosen else "",
                    right=not (chosen and entry.draft) and (flush_right or (right[column] and not room)),
                ),
            ]
            if chosen:
                place = (x + (columns(text.text) if entry.draft else 1), len(lines))
            x += size + 1
        lines.append(line)
    return Drawn(lines, header_lines, place)
