"""The cells and tables that every regulation's documents are made of."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from jjg.calc.rounding import Number, to_places, to_significant
from jjg.procedures.core import kinds
from jjg.procedures.core.documents.model import BLANK, Described, Pair, Table, Words
from jjg.procedures.core.fields import Field, declared
from jjg.procedures.core.inputs import Balance, Certified, Session
from jjg.procedures.core.parsing import spell_mass
from jjg.procedures.core.report import OUTCOME_WORDS, Check, Finding, Status
from jjg.procedures.core.text import Text, joined, yes_or_no

NUMBER = Text("序号", "No.")
OUTCOME = Text("结论", "Result")
MEAN = Text("平均值", "Mean")
REMARKS = Text("备注", "Remarks")
STATED_HEAD = (Text("项目", "Item"), Text("结果", "Value"))
FAILS = Text("不合格", "Does not conform")


def entered(value: Any, unit: str = "") -> str:
    """A reading with the digits that it was entered with."""
    if value is None or value == ():
        return BLANK
    if isinstance(value, tuple | list):
        spelt = ", ".join(map(entered, value))
    elif isinstance(value, datetime):
        spelt = f"{value:%Y-%m-%d %H:%M}"
    else:
        spelt = f"{value:f}" if isinstance(value, Decimal) else str(value)
    return f"{spelt} {unit}".strip()


def fixed(value: Number | None, places: int, unit: str = "", *, signed: bool = False) -> str:
    """A result rounded once, half to even.

    >>> fixed(Decimal("0.125"), 2, "mg", signed=True), fixed(None, 2)
    ('+0.12 mg', '—')
    """
    if value is None:
        return BLANK
    rounded = to_places(value, places)
    return f"{'+' if signed and rounded > 0 else ''}{rounded:f} {unit}".strip()


def significant(value: Number | None, digits: int, unit: str = "") -> str:
    return BLANK if value is None else f"{to_significant(value, digits):f} {unit}".strip()


def day_words(day: date | None) -> Words:
    if day is None:
        return BLANK
    return Text("{y} 年 {m:02} 月 {d:02} 日", "{y}-{m:02}-{d:02}", y=day.year, m=day.month, d=day.day)


def over(label: Words, unit: Words) -> Words:
    """A column's title: the quantity over its unit."""
    if not unit:
        return label
    return Text("{label}\n{unit}", "{label}\n{unit}", label=label, unit=unit)


def field_words(field: Field, value: Any) -> Words:
    """A model's value, without its unit."""
    if isinstance(value, bool):
        return yes_or_no(value)
    if value is not None and isinstance(field.kind, kinds.Choice):
        return field.kind.options[value]
    if value is not None and isinstance(field.kind, kinds.Mass):
        return spell_mass(value)
    return entered(value)


def pair_of(table: Any, key: str) -> Pair:
    """One of a model's values under its declared label."""
    attribute, field = declared(type(table))[key]
    value = getattr(table, attribute)
    words = entered(value, field.unit) if field.unit else field_words(field, value)
    if isinstance(value, Decimal) and value is field.default:
        words = Text("{value}（默认值）", "{value} (by default)", value=words)
    return Pair(field.label, words)


def given_pairs(table: Any, keys: Iterable[str] | None = None, *, but: Collection[str] = ()) -> list[Pair]:
    """Those of a model's own values that are given."""
    known = declared(type(table))
    return [
        pair_of(table, key)
        for key in (known if keys is None else keys)
        if key not in but
        and not isinstance(known[key][1].kind, kinds.Table)
        and getattr(table, known[key][0]) not in (None, ())
    ]


def outcome(finding: Finding | None) -> Words:
    """An item's result in a word. What the kind of verification leaves out is struck through with a slash."""
    return "/" if finding is None or finding.status is Status.NOT_REQUIRED else OUTCOME_WORDS[finding.status]


def value_of(finding: Finding | None, name: str) -> Number | None:
    return finding.values.get(name) if finding else None


def settled(finding: Finding | None, name: str) -> Number | None:
    """A result, unless its item is still waiting for readings."""
    return value_of(finding, name) if finding and finding.status in (Status.PASS, Status.FAIL) else None


def span_of(session: Session, quantity: str, unit: str) -> str:
    """The lowest and highest of one quantity in the climate log."""
    values = [v for reading in session.environment.readings if (v := getattr(reading, quantity)) is not None]
    if not values or min(values) == max(values):
        return entered(values[0] if values else None, unit)
    return f"({min(values):f} ～ {max(values):f}) {unit}"


def struck(rows: Sequence[Any]) -> list[int]:
    return [place for place, row in enumerate(rows) if row.rejected]


def limit_of(check: Check) -> Words:
    """The check's limit, with a range written as on the regulations' forms."""
    limit = check.limit_words() or BLANK
    return limit.replace("…", "～") if isinstance(limit, str) else limit


def class_words(class_: str | None) -> Words:
    """Of weights."""
    return Text("{c} 等级", "class {c}", c=class_) if class_ else BLANK


def _check_row(check: Check) -> list[Words]:
    if isinstance(check.value, bool):
        found = Text("符合", "conforms") if check.value else Text("不符合", "does not conform")
        return [check.label, found, Text("符合", "conforms")]
    return [check.label, check.value_words(), limit_of(check)]


def findings_table(findings: Iterable[Finding], first: Text, *, only: Status | None = None) -> Table:
    """Each finding with the check that decided it; or with all its checks of the status `only`."""
    rows: list[list[Words]] = []
    for finding in findings:
        if finding.status is Status.NOT_REQUIRED or only not in (None, finding.status):
            continue
        checks: list[Check | None] = [check for check in finding.checks if check.status is only]
        for check in checks or [finding.headline]:
            cells = _check_row(check) if check else [BLANK] * 3
            rows.append([finding.name, finding.clause, *cells, OUTCOME_WORDS[finding.status]])
    head = [
        first,
        Text("条款", "Clause"),
        Text("判定量", "Quantity"),
        Text("结果", "Found"),
        Text("要求", "Required"),
        OUTCOME,
    ]
    return Table([head], rows, (3.7, 1.5, 3.4, 2.4, 3.2, 1.2))


def failures(findings: Iterable[Finding]) -> Table:
    """Each failed item, with what was found and what is required."""
    return findings_table(findings, Text("不合格项目", "Failed item"), only=Status.FAIL)


def listed(parts: Iterable[Words]) -> Words:
    given = [part for part in parts if part and part != BLANK]
    return joined(given, "；", "; ") if given else BLANK


def describe_equipment(used: Certified) -> Described:
    if not isinstance(used, Balance):
        return Described(used.model or BLANK)
    return Described(
        used.model or Text("天平", "Balance"),
        BLANK if used.capacity_g is None else f"Max {used.capacity_g:f} g",
        BLANK if used.division_mg is None else f"d = {used.division_mg:f} mg",
    )


def readings_of(table: Any) -> list[Words]:
    """A model's given values, each with its label."""
    return [
        Text("{name}：{value}", "{name}: {value}", name=p.label, value=p.value) for p in given_pairs(table)
    ]


def with_readings(finding: Finding | None, readings: Sequence[Words]) -> Words:
    """An item's result, and what it rests on."""
    if not readings:
        return outcome(finding)
    return Text("{result}（{read}）", "{result} ({read})", result=outcome(finding), read=listed(readings))
