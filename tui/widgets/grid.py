"""A page of a form in a window. Only the parts in view are built and drawn."""

from __future__ import annotations

from collections.abc import Callable

from jjg.procedures.core import kinds
from jjg.procedures.core.form import Block, Part
from jjg.procedures.core.text import Text, say
from jjg.tui.controller.cell_editor import Entry, doubt_about
from jjg.tui.controller.edit_buffer import options_of
from jjg.tui.lines import Line, Span, columns, span, wrap
from jjg.tui.widgets.table import Drawn, draw_block

RESULT_LINES = 4


class Grid:
    def __init__(self, entry: Entry, under: Callable[[Part, Block, int], list[Line]] | None = None) -> None:
        """`under` gives the lines that follow a block, for a width."""
        self.entry = entry
        self._under = under
        self._top = (0, 0, 0)  # page, part, and lines of that part scrolled away
        self._around: dict[int, list[Line]] = {}  # away from the cursor, a part looks the same until an edit
        self._drawn_for: tuple[object, object] = (None, None)  # the view and the pages that those are of
        self._last_part = 0  # the cursor's, in the last frame

    def _part(self, page: int, number: int, width: int, lang: str) -> Drawn:
        sheet = self.entry.sheet
        here, parts = sheet.cursor, sheet.parts(page)
        part, block = parts[number], sheet.block(page, number)
        chosen = (page, number) == here[:2]
        drawn = draw_block(block, self.entry, (here.row, here.column) if chosen else None, width, lang)
        count = [span(f"  {number + 1}/{len(parts)}", "dim")] if len(parts) > 4 else []
        title = [[span(f" {say(part.title, lang)}", "title"), *count]] if part.title else []
        lines = [*title, *drawn.lines, *(self._under(part, block, width) if self._under else ()), []]
        cursor = drawn.cursor or (0, 0)
        return Drawn(
            lines, len(title) + drawn.header_lines, (cursor[0], cursor[1] + len(title)) if chosen else None
        )

    def lines(self, width: int, height: int, lang: str, *, hurried: bool = False) -> list[Line]:
        """A `hurried` frame is followed by another at once, so it builds only the cursor's part anew."""
        sheet = self.entry.sheet
        page, part = sheet.cursor[:2]
        view = (page, len(sheet.parts(page)), width, lang)
        drawn_view, drawn_pages = self._drawn_for
        may_lag = hurried and part == self._last_part
        if view != drawn_view or (sheet.pages is not drawn_pages and not may_lag):
            self._around, self._drawn_for = {}, (view, sheet.pages)
        self._last_part = part

        def other(number: int) -> list[Line]:
            if number not in self._around:
                self._around[number] = self._part(page, number, width, lang).lines
            return self._around[number]

        own = self._part(page, part, width, lang)
        top_page, top, skipped = self._top
        above: list[Line] = []
        if top_page != page or top > part:
            top, skipped = (0 if top_page != page and part < 3 else part), 0
        for number in range(top, part):
            if len(above) <= height and sheet.in_view(page, number):
                above += other(number)
        if top != part and len(above) + len(own.lines) - 1 > height:
            # Keep the part before in view if there is room: its result has only just come.
            before = next((n for n in range(part - 1, -1, -1) if sheet.in_view(page, n)), part)
            above = other(before) if before != part else []
            top, above = (before, above) if len(above) + len(own.lines) - 1 <= height else (part, [])
        skipped = self._scrolled(own, skipped, height) if top == part else 0
        self._top = (page, top, skipped)
        fixed = min(own.header_lines, height // 3)
        lines = [*above, *own.lines[:fixed], *own.lines[fixed + skipped :]]
        if top == part and not skipped:
            lines = [*self._just_finished(width, height - (own.cursor[1] if own.cursor else 0) - 3), *lines]
        for number in range(part + 1, len(sheet.parts(page))):
            if len(lines) >= height:
                break
            if sheet.in_view(page, number):
                lines += other(number)
        return lines[:height]

    def _just_finished(self, width: int, room: int) -> list[Line]:
        """The results of the part that Enter has left, where the part itself no longer fits."""
        sheet = self.entry.sheet
        left = sheet.just_left()
        if not self._under or not left or left.page != sheet.cursor.page or left.part == sheet.cursor.part:
            return []
        lines = self._under(sheet.parts(left.page)[left.part], sheet.block(left.page, left.part), width)
        lines = lines[: max(min(room, RESULT_LINES), 0)]
        return [*lines, []] if lines else []

    @staticmethod
    def _scrolled(own: Drawn, skipped: int, height: int) -> int:
        """How far a part taller than the window is scrolled under its headings."""
        line, fixed = own.cursor[1] if own.cursor else 0, min(own.header_lines, height // 3)
        if not fixed + skipped <= line < skipped + height - 2:
            skipped = line - height // 2
        return max(0, min(skipped, len(own.lines) - 1 - height))


def _options_line(entry: Entry, width: int, lang: str) -> Line:
    cell, draft = entry.sheet.cell, entry.draft
    assert cell is not None
    options, candidates, chosen = options_of(cell), draft.candidates(cell), draft.chosen(cell)
    labels = [
        span(f" {say(options[value], lang)} ", "cursor" if value == chosen else "") for value in candidates
    ]
    place = candidates.index(chosen) if chosen in candidates else 0
    first = 0
    while first < place and sum(columns(label.text) + 1 for label in labels[first : place + 1]) > width - 12:
        first = place if place - first > 8 else first + 1
    lead = span(" ↑↓" if draft.text else Text(" 空格", " Space")(lang), "key")
    return [lead, *(piece for label in labels[first : first + 40] for piece in (label, span("│", "dim")))][
        :-1
    ]


def prompt(entry: Entry, width: int, lang: str) -> list[Line]:
    """Two lines that say what to do in the cell under the cursor, and which clause asks for it."""
    cell = entry.sheet.cell
    if cell is None:
        return [[], []]
    field = cell.field
    unit = f" ({field.unit})" if field.unit else ""
    words = say(cell.prompt or field.help or "", lang) or f"{field.label(lang)}{unit}"
    lines = wrap(f"{words}  [{field.clause}]" if field.clause else words, width - 1, indent=1)
    if entry.draft.refusal:
        how = Text(
            "{why}（退格修改，Esc 放弃）",
            "{why} (Backspace mends it, Esc drops it)",
            why=entry.draft.refusal(lang),
        )
        lines = wrap(how(lang), width - 1, "fail", indent=1)
    elif options_of(cell):
        lines = [lines[0], _options_line(entry, width, lang)]
    elif doubt := doubt_about(cell, entry.sheet.value(cell)):
        lines = wrap(f"? {doubt(lang)}", width - 1, "warning", indent=1)
    elif isinstance(field.kind, kinds.Flag):
        lines.append([span(Text(" 空格：是；或输入 y、n", " Space for yes; or type y or n")(lang), "dim")])
    return [*lines, [Span("")]][:2]
