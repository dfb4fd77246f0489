"""Changed values, rejected readings and accepted doubts, with who and when (ISO/IEC 17025 7.5.2)."""

from __future__ import annotations

from jjg.procedures.core.documents.model import BLANK, Block, Heading, Paragraph, Table, Words
from jjg.procedures.core.documents.parts import entered
from jjg.procedures.core.text import Text
from jjg.sessions.issue.changes import OUTSIDE, Replay
from jjg.sessions.issue.doubts import TITLES
from jjg.sessions.issue.gaps import checker_took_every_reading
from jjg.sessions.store.opening import Opened

_PLACE, _WHO, _WHEN = Text("位置", "Place"), Text("操作人", "By"), Text("时间", "Time")
_UNKNOWN = Text("未记录", "not recorded")


def _changes(replay: Replay) -> Table:
    rows = [[a.place, a.old, a.new, a.by or OUTSIDE, entered(a.at)] for a in replay.amendments()]
    head = [_PLACE, Text("原值", "Old value"), Text("改为", "New value"), _WHO, _WHEN]
    return Table([head], rows, (4.5, 3, 3, 1.5, 2.8), Text("更改的数据", "Changed values"))


def _rejections(replay: Replay) -> Table:
    rows = [
        [row.place, row.reason, row.by or _UNKNOWN, entered(row.at) if row.at else _UNKNOWN]
        for row in replay.rejections()
    ]
    head = [_PLACE, Text("剔除原因", "Reason"), _WHO, _WHEN]
    caption = Text("剔除的数据（表中以删除线标出）", "Rejected readings (struck through in the tables)")
    return Table([head], rows, (4.5, 6, 1.5, 2.8), caption)


def _accepted(opened: Opened) -> Table:
    rows: list[list[Words]] = []
    for doubt in opened.session.seal.accepted if opened.session.seal else ():
        name = Text("{title}（{id}）", "{title} ({id})", title=TITLES.get(doubt.id or "", ""), id=doubt.id)
        found = Text(doubt.found or BLANK, doubt.found_en or BLANK)
        rows.append([name, found, doubt.reason or BLANK, doubt.by or BLANK])
    head = [
        Text("疑点", "Doubt"),
        Text("内容", "Found"),
        Text("理由", "Reason"),
        Text("接受人", "Accepted by"),
    ]
    return Table([head], rows, (3, 6, 4, 1.8), Text("签发时接受的疑点", "Doubts accepted at issue"))


def amendments(opened: Opened) -> list[Block]:
    replay = Replay(opened)
    blocks: list[Block] = [table for table in (_changes(replay), _rejections(replay)) if table.rows]
    blocks = blocks or [Paragraph(Text("无更改或剔除的数据。", "No value was changed or rejected."))]
    if (accepted := _accepted(opened)).rows:
        blocks.append(accepted)
    if alone := checker_took_every_reading(opened):
        blocks.append(Paragraph(Text("注：{alone}。", "Note: {alone}.", alone=alone)))
    return [Heading(Text("更改与剔除记录", "Changes and rejections")), *blocks]
