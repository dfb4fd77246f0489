"""What stands round a session's grid: the title bar, the tabs and, on a wide screen, the overview."""

from __future__ import annotations

from collections import Counter

from jjg.procedures.core.report import OUTCOME_WORDS, Report, Status, Verdict, worst
from jjg.procedures.core.text import Text, say
from jjg.tui.controller.session_controller import Desk
from jjg.tui.lines import SIGNS, Line, Span, apart, fit, span, width_of
from jjg.tui.summary import title_parts

RESULTS = Text("结果", "Results")


def title_bar(desk: Desk, width: int, lang: str) -> Line:
    editor = desk.editor
    if editor.state.session.seal:
        state = Text("已签发", "issued")
    elif editor.read_only:
        state = Text("只读", "read-only")
    elif editor.trouble:
        state = Text("未保存", "NOT SAVED")
    else:
        state = Text("已保存", "saved") if editor.saved else Text("保存中", "saving")
    verdict = desk.report.verdict
    right = [
        span(f" {desk.shell.operator}  {SIGNS[verdict]} {OUTCOME_WORDS[verdict](lang)} ", "bar"),
        *fit(
            [span(f" {state(lang)} ", "alarm" if editor.trouble else "bar")],
            max(8, len(state(lang)) + 2),
            "bar",
        ),
    ]
    regulation, what, occasion, number = title_parts(editor.state, lang)
    choices = ((regulation, what, occasion, number), (regulation, what, number), (regulation, number, what))
    titles = [[span(f" {'  '.join(filter(None, parts))}", "bar")] for parts in choices]
    return apart(
        next((t for t in titles if width_of([*t, *right]) <= width), titles[-1]), right, width, "bar"
    )


def tabs(desk: Desk, width: int, lang: str) -> Line:
    sheet, report = desk.sheet, desk.report
    statuses = report.statuses
    names = [
        (page.title, worst(statuses.get(id_, Status.NOT_REQUIRED) for id_ in page.about))
        for page in sheet.pages
    ]
    current = len(names) if sheet.beyond else sheet.cursor.page
    each = []
    for number, (name, status) in enumerate([*names, (RESULTS, Status.NOT_REQUIRED)]):
        sign = [] if status is Status.NOT_REQUIRED else [span(SIGNS[status], status)]
        label = span(f"[{name(lang)}]", "key") if number == current else span(f" {name(lang)} ")
        each.append([label, *sign, Span(" ")])
    while current and width_of(piece for tab in each[: current + 1] for piece in tab) > width:
        each, current = each[1:], current - 1
    line = [piece for tab in each for piece in tab]
    if width_of(line) > width:
        line = [piece for tab in each for piece in tab[:-1]]
    return line


def _measured(report: Report) -> int:
    """Pieces that wait only for what the whole set shares, such as the closing reading of the room."""
    waiting = {piece.id for piece in report.subjects or () if piece.verdict is Verdict.INCOMPLETE}
    own = [item for item in report.items if item.subject in waiting]
    return len(
        {item.subject for item in own} - {item.subject for item in own if item.status is Status.MISSING}
    )


def rule(desk: Desk, width: int, lang: str) -> Line:
    """The line under the grid. It counts the pieces of a set by their verdicts."""
    counts = Counter(subject.verdict for subject in desk.report.subjects or ())
    several, measured = counts.total() > 1, _measured(desk.report)
    counts[Verdict.INCOMPLETE] -= measured
    tally = [span(Text(" {n} 已测 ", " {n} measured ", n=measured)(lang))] if measured else []
    tally += [
        span(f" {SIGNS[v]} {counts[v]} {OUTCOME_WORDS[v](lang)} ", v) for v in reversed(Verdict) if counts[v]
    ]
    narrowed = (
        [span(Text(" 只看待处理 ", " needing attention only ")(lang), "key")] if desk.sheet.shows else []
    )
    right = [*narrowed, *(tally if several else ()), span("─", "dim")]
    return [span("─" * (width - width_of(right)), "dim"), *right]


def overview(desk: Desk, width: int, height: int, lang: str) -> list[Line]:
    """The parts of the present page, each with its status."""
    sheet = desk.sheet
    here = sheet.cursor
    parts = sheet.parts(here.page)
    first = here.part // height * height
    lines = []
    for number, part in enumerate(parts[first : first + height], first):
        status = desk.status_of(part)
        name = span(f" {say(part.title, lang)}", "key" if number == here.part else "")
        lines.append(fit([span(f" {SIGNS[status]}", status), name], width))
    return lines
