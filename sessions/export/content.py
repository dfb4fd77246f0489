"""All that a session's record, certificate and notice print, as plain data.

An issued session keeps this in its seal and is reprinted from it alone, by every later release.
"""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

from jjg.procedures.core.documents.model import (
    BLANK,
    Block,
    Boxes,
    Certificate,
    Contents,
    Heading,
    Pair,
    Table,
    Words,
)
from jjg.procedures.core.documents.parts import (
    NUMBER,
    REMARKS,
    day_words,
    entered,
    field_words,
    findings_table,
    given_pairs,
    listed,
    over,
    span_of,
)
from jjg.procedures.core.fields import declared
from jjg.procedures.core.inputs import OCCASIONS, Certified, Occasion, Session
from jjg.procedures.core.report import Report, Verdict
from jjg.procedures.core.text import Text
from jjg.sessions.export.amendments import amendments
from jjg.sessions.export.blocks import Data, blocks_data, words_data
from jjg.sessions.issue.reviewing import standing_words
from jjg.sessions.lab.folder import Lab
from jjg.sessions.store.opening import Opened

VERSION = 1
MOST_CLIMATE_ROWS = 60  # a logger's thousands of readings stay in the session file

CERTIFICATE = Text("检定证书", "Verification Certificate")
NOTICE = Text("检定结果通知书", "Notice of Verification Results")
# Neither is a verification, so neither ends in a verification certificate.
_REPORTS = {
    Occasion.IN_USE: Text("使用中检验报告", "Report of Inspection in Use"),
    Occasion.TYPE_EVALUATION: Text("型式评价试验报告", "Type Evaluation Test Report"),
}
_RANGE = Text("测量范围", "Range")
_ACCURACY = Text("不确定度/准确度等级/\n最大允许误差", "Uncertainty, class or MPE")
_VALID = Text("有效期至", "Valid until")
_RECORD_NUMBER = Text("原始记录编号", "Record number")


def _basis(opened: Opened, contents: Contents) -> Text:
    procedure = opened.procedure
    return Text(
        "{code}《{title}》检定规程",
        "{code}, {title}",
        code=procedure.regulation,
        title=contents.regulation_title,
    )


def _circumstances(session: Session, lab: Lab) -> list[Pair]:
    pressure = span_of(session, "pressure_hpa", "hPa")
    return [
        Pair(Text("检定地点", "Place"), session.record.place or lab.settings.place or BLANK),
        Pair(Text("检定类别", "Kind"), OCCASIONS[session.kind]),
        Pair(Text("环境温度", "Temperature"), span_of(session, "temperature_c", "°C")),
        Pair(Text("相对湿度", "Humidity"), span_of(session, "humidity_pct", "%")),
        *([Pair(Text("大气压力", "Pressure"), pressure)] if pressure != BLANK else []),
    ]


def _measurement_standards(opened: Opened, lab: Lab) -> Table:
    rows = [
        [entered(value) for value in (own.name, own.range, own.uncertainty, own.certificate, own.valid_until)]
        for own in lab.settings.measurement_standards
        if own.procedure in (opened.procedure.id, None)
    ]
    head = [Text("名称", "Name"), _RANGE, _ACCURACY, Text("考核证书编号", "Assessment certificate"), _VALID]
    caption = Text("检定使用的计量标准", "The laboratory's measurement standard")
    return Table([head], rows or [[BLANK] * len(head)], (3.9, 2.7, 3.2, 4.6, 2), caption)


def _used_row(used: Certified, contents: Contents) -> list[Words]:
    own = contents.describe(used)
    return [
        used.name or own.name,
        listed(dict.fromkeys([used.id or "", used.serial or ""])),
        used.range or own.range,
        used.accuracy or own.accuracy,
        entered(used.certificate),
        entered(used.valid_until),
    ]


def _standards_used(session: Session, contents: Contents) -> Table:
    rows = [_used_row(used, contents) for used in session.certified]
    head = [
        Text("名称", "Name"),
        Text("编号", "Id"),
        _RANGE,
        _ACCURACY,
        Text("证书编号", "Certificate"),
        _VALID,
    ]
    caption = Text("检定使用的标准器及配套设备", "Standards and equipment used")
    return Table([head], rows, (3, 1.7, 2, 5, 2.4, 2), caption)


def _climate_log(session: Session) -> Table:
    readings = list(enumerate(session.environment.readings, 1))
    caption = Text("环境记录", "Climate log")
    if len(readings) > MOST_CLIMATE_ROWS:
        caption = Text(
            "环境记录（共 {count} 条，等间隔摘录；全部读数见记录文件）",
            "Climate log ({count} readings, sampled evenly; the session file has them all)",
            count=len(readings),
        )
        last = len(readings) - 1
        readings = [readings[n * last // (MOST_CLIMATE_ROWS - 1)] for n in range(MOST_CLIMATE_ROWS)]
    columns = list(declared(type(readings[0][1])).values()) if readings else []
    columns = [
        (name, field) for name, field in columns if any(getattr(r, name) is not None for _, r in readings)
    ]
    head = [NUMBER, *(over(field.label, field.unit) for _, field in columns)]
    rows = [[str(n), *(field_words(field, getattr(r, name)) for name, field in columns)] for n, r in readings]
    return Table([head], rows, (1, *[3] * len(columns)), caption)


def _record_head(opened: Opened, contents: Contents, lab: Lab) -> Boxes:
    record, instrument = opened.session.record, opened.session.instrument
    if contents.head:
        return Boxes(contents.head)
    return Boxes(
        [
            Pair(Text("送检单位", "Client"), entered(record.client), wide=True),
            Pair(Text("器具名称", "Instrument"), instrument.name or contents.name),
            Pair(Text("型号规格", "Model"), entered(instrument.model)),
            Pair(Text("出厂编号", "Serial number"), entered(instrument.serial)),
            Pair(Text("制造单位", "Maker"), entered(instrument.maker)),
            *contents.particulars,
            Pair(Text("检定依据", "Regulation"), _basis(opened, contents), wide=True),
            *given_pairs(record, ["order", "started"]),
            Pair(Text("检定日期", "Date"), day_words(record.date)),
            *_circumstances(opened.session, lab),
        ]
    )


def _correction(session: Session) -> list[Pair]:
    """Why an issued document was replaced (ISO/IEC 17025 7.8.8)."""
    if session.revision is None or not session.revision.reason:
        return []
    return [Pair(Text("更正原因", "Reason for revision"), session.revision.reason, wide=True)]


def _remarks(opened: Opened) -> list[Pair]:
    session = opened.session
    pairs = _correction(session)
    if session.review:
        pairs.append(Pair(Text("核验", "Review"), standing_words(opened), wide=True))
    if session.record.note:
        pairs.append(Pair(REMARKS, session.record.note, wide=True))
    return pairs


def _conditions(session: Session, report: Report) -> list[Block]:
    notes: list[list[Words]] = [[note.subject or BLANK, note.message] for note in report.notes]
    return [
        Heading(Text("检定条件", "Conditions")),
        Boxes(given_pairs(session.environment)),
        _climate_log(session),
        findings_table(report.conditions, Text("条件", "Condition"))._replace(
            caption=Text("条件的判定", "Whether they were met")
        ),
        Table(
            [[Text("对象", "Subject"), Text("提示（不影响结论）", "Notes (the verdict stands)")]],
            notes,
            (1, 6),
        ),
    ]


def _sheet(sheet: Certificate, title: Text, valid_until: date | None) -> Data:
    return {
        "title": words_data(title),
        "model": words_data(sheet.model),
        "serial": words_data(sheet.serial),
        "conclusion": words_data(sheet.conclusion),
        "valid_until": words_data(day_words(valid_until)) if valid_until else "",
        "blocks": blocks_data(sheet.blocks),
    }


def _pieces(session: Session, report: Report, contents: Contents) -> Sequence[Data]:
    """Those that passed, each with its place among all, which its own certificate's number ends in.

    `used` picks the piece's rows from the last table of `standards`.
    """
    named = {piece.id: piece for piece in contents.pieces}
    rows = {standard.id: place for place, standard in enumerate(session.standards)}
    shared = range(len(session.standards), len(session.certified))
    return [
        {
            "id": subject.id,
            "place": place,
            "used": [*sorted(rows[id_] for id_ in named[subject.id].standards), *shared],
            "model": words_data(named[subject.id].model),
            "serial": words_data(named[subject.id].serial),
            "valid_until": words_data(day_words(subject.valid_until)) if subject.valid_until else "",
        }
        for place, subject in enumerate(report.subjects or (), 1)
        if subject.verdict is Verdict.PASS
    ]


def _sheets(session: Session, report: Report, contents: Contents) -> Data:
    """A certificate only for what has passed, and a notice only for what has failed."""
    judged = [(s.verdict, s.valid_until) for s in report.subjects or ()] or [
        (report.verdict, report.valid_until)
    ]
    verdicts = {verdict for verdict, _ in judged}
    sheets: Data = {}
    if Verdict.PASS in verdicts and contents.certificate:
        until = min((day for _, day in judged if day), default=None)
        sheets["certificate"] = _sheet(contents.certificate, _REPORTS.get(session.kind, CERTIFICATE), until)
        sheets["pieces"] = _pieces(session, report, contents)
    if Verdict.FAIL in verdicts and contents.notice:
        sheets["notice"] = _sheet(contents.notice, _REPORTS.get(session.kind, NOTICE), None)
    return sheets


def _warning(report: Report) -> Words:
    verdicts = {report.verdict, *(subject.verdict for subject in report.subjects or ())}
    if Verdict.INVALID in verdicts:
        return Text("检定条件不符合规程，结果无效", "The conditions were not met; the results are invalid")
    return Text("检定尚未完成", "The verification is not finished") if Verdict.INCOMPLETE in verdicts else ""


def document_content(opened: Opened, report: Report, lab: Lab) -> Data:
    """Tables, lists, strings, whole numbers and flags only, so it survives JSON and TOML unchanged."""
    session, record, settings = opened.session, opened.session.record, lab.settings
    contents = opened.procedure.documents.contents(session, report)
    standards = [_measurement_standards(opened, lab), _standards_used(session, contents)]
    numbers = [Pair(_RECORD_NUMBER, entered(record.number)), *given_pairs(record, ["order"])]
    return {
        "version": VERSION,
        "warning": words_data(_warning(report)),
        "lab": {key: getattr(settings, key) or "" for key in ("name", "name_en", "authorisation", "address")},
        "client": record.client or "",
        "instrument": words_data(session.instrument.name or contents.name),
        "maker": session.instrument.maker or "",
        "regulation": words_data(_basis(opened, contents)),
        "date": words_data(day_words(record.date)),
        "verifier": record.verifier or "",
        "checker": record.checker or "",
        "approver": record.approver or "",
        "replaces": (session.revision and session.revision.replaces) or "",
        "record_number": record.number or "",
        "record_title": words_data(contents.record_title),
        "record_head": blocks_data([_record_head(opened, contents, lab)]),
        "inside_head": blocks_data([Boxes([*numbers, *_circumstances(session, lab), *_correction(session)])]),
        "standards": blocks_data(standards),
        "record": blocks_data(
            [*contents.record, *_conditions(session, report), *amendments(opened), Boxes(_remarks(opened))]
        ),
        **_sheets(session, report, contents),
    }
