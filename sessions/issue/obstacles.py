"""Everything that stands in the way of issuing a session."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from jjg.calc.rounding import Number
from jjg.procedures.core.document import leaves
from jjg.procedures.core.errors import spell
from jjg.procedures.core.fields import declared
from jjg.procedures.core.loading import likely
from jjg.procedures.core.report import OUTCOME_WORDS, Finding, Report, Status, Verdict
from jjg.procedures.core.text import Text, joined
from jjg.sessions.issue.reviewing import Standing, checks_own_work, same_person, standing, standing_words
from jjg.sessions.lab.folder import Lab
from jjg.sessions.lab.settings import Settings
from jjg.sessions.store.opening import Opened

_GAPS = (Status.MISSING, Status.REPEAT)
_MOST_NAMED = 8
_RULES = ("review_required", "certificate_pattern")


def _listed(names: Sequence[Text | str]) -> Text:
    if len(names) <= _MOST_NAMED:
        return joined(names)
    return Text("{some} 等 {n} 项", "{some}, … ({n} in all)", some=joined(names[:_MOST_NAMED]), n=len(names))


def _named(findings: Sequence[Finding], *statuses: Status) -> Text | None:
    names = [
        Text("{name}（{status}）", "{name} ({status})", name=found.name, status=OUTCOME_WORDS[found.status])
        for found in findings
        if found.status in statuses
    ]
    return _listed(names) if names else None


def _is_measured(item: Finding) -> bool:
    """Whether a failure rests on a measurement, and not on what anybody can see in any room."""
    failed = [check.value for check in item.checks if check.status is Status.FAIL]
    if not failed:
        return bool(item.values)
    return any(isinstance(value, Number) and not isinstance(value, bool) for value in failed)


def in_the_results(report: Report) -> Iterator[Text]:
    if report.verdict is Verdict.INVALID:
        yield Text(
            "检定条件不符：{what}；请在符合要求的条件下重测",
            "the verdict is invalid: {what}; measure again under the right conditions",
            what=_named(report.conditions, Status.FAIL),
        )
    elif report.verdict is Verdict.INCOMPLETE:
        yield Text(
            "检定尚未完成：{what}",
            "the verdict is incomplete: {what}",
            what=_named([*report.conditions, *report.items], *_GAPS)
            or Text("没有被检对象", "nothing to judge"),
        )
    elif report.verdict is Verdict.FAIL:
        lacking = _named(report.conditions, *_GAPS)
        if lacking and any(item.status is Status.FAIL and _is_measured(item) for item in report.items):
            yield Text(
                "测量不合格的结论须有完整的检定条件；请补录：{what}",
                "a failed measurement needs its conditions; record {what}",
                what=lacking,
            )
        if unfinished := [piece.id for piece in report.subjects or () if piece.verdict is Verdict.INCOMPLETE]:
            yield Text(
                "{what} 尚无结论；请做完，或注明原因后撤检",
                "no verdict yet for {what}; finish each, or withdraw it with a reason",
                what=_listed(unfinished),
            )


def _misspelt_rules(lab: Lab) -> Iterator[Text]:
    """An issue cannot be taken back, so a slip in the laboratory's rules for it is not passed over."""
    for key, _ in leaves(lab.document):
        name = str(key[-1])
        if len(key) == 1 or name in _RULES:
            meant = likely(name, list(declared(Settings)))
            if meant in _RULES and meant not in lab.document:
                yield Text(
                    "{file} 中的 {key} 不起作用；请在文件开头写作 {meant}",
                    "{key} in {file} has no effect; write it as {meant}, at the top",
                    key=spell(key),
                    file=lab.file,
                    meant=meant,
                )


def in_the_paperwork(opened: Opened, report: Report, lab: Lab) -> Iterator[Text]:
    record = opened.session.record
    if not record.date:
        yield Text("缺少检定日期；请填写 record.date", "the date is missing; fill in record.date")
    if not record.client:
        yield Text("缺少送检单位；请填写 record.client", "the client is missing; fill in record.client")
    if not opened.session.instrument.serial and report.subjects is None:
        yield Text(
            "缺少出厂编号；请填写 instrument.serial",
            "the serial number is missing; fill in instrument.serial",
        )
    if not record.verifier:
        yield Text("缺少检定员；请填写 record.verifier", "the verifier is missing; fill in record.verifier")
    if not lab.settings.name:
        yield Text(
            '缺少实验室名称；请在 {file} 中写 name = "…"',
            'the laboratory has no name; write name = "…" in {file}',
            file=lab.file,
        )
    yield from _misspelt_rules(lab)
    own = [entry for entry in lab.settings.measurement_standards if entry.procedure == opened.procedure.id]
    if own and record.date and all(entry.valid_until and entry.valid_until < record.date for entry in own):
        yield Text(
            "计量标准考核证书已于 {day} 到期；请在 lab.toml 中填入新证书",
            "the laboratory's measurement standard expired on {day}; enter its new assessment in lab.toml",
            day=own[-1].valid_until,
        )


def in_the_review(opened: Opened, lab: Lab, checker: str | None) -> Iterator[Text]:
    """`checker` is somebody who is now said to have checked on paper."""
    found, review = standing(opened), opened.session.review
    holds = found is Standing.ACCEPTED and review and (not checker or same_person(checker, review.by))
    if found is Standing.RETURNED:
        yield Text(
            "{what}；请改正后重新核验",
            "{what}; put it right and have it reviewed",
            what=standing_words(opened),
        )
    elif lab.settings.review_required and not holds:
        yield Text(
            "本实验室要求核验员在程序中核验（{what}）",
            "this laboratory requires the checker's review in the app ({what})",
            what=standing_words(opened),
        )
    elif found is Standing.VOID and not checker:
        yield Text(
            "{what}；请重新核验，或用 --checker 写明纸面核验人",
            "{what}; have it reviewed again, or say with --checker who checked it on paper",
            what=standing_words(opened),
        )


def in_the_signatures(opened: Opened, approver: str | None, checker: str | None) -> Iterator[Text]:
    record = opened.session.record
    checker = checker or record.checker
    if not checker:
        yield Text(
            "缺少核验员；请填写 record.checker 或用 --checker",
            "the checker is missing; fill in record.checker or give --checker",
        )
    elif same_person(checker, record.verifier):
        yield checks_own_work(checker)
    if not approver:
        yield Text("缺少批准人", "the approver is missing")
    if any(re.search("[\ud800-\udfff\ufffd]", name or "") for name in (approver, checker, record.verifier)):
        yield Text(
            "签名人的姓名中有乱码；请把终端设为 UTF-8 后重新输入",
            "a signer's name has unreadable characters; set the terminal to UTF-8 and type it again",
        )
