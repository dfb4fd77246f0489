"""Beginning a JJG 99 session: a class and a set give the weights, standards, balances and comparisons."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from jjg.procedures.core import starting
from jjg.procedures.core.blocks import need_if, said
from jjg.procedures.core.document import Document
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.fields import choice, count, flag, words
from jjg.procedures.core.form import Block, Label, Row, cell
from jjg.procedures.core.listed import with_equipment
from jjg.procedures.core.loading import load
from jjg.procedures.core.register import Register
from jjg.procedures.core.text import Text, joined
from jjg.procedures.jjg99 import tables
from jjg.procedures.jjg99.inputs import (
    CLASSES,
    CYCLES_EACH,
    CYCLES_HELP,
    MATERIALS,
    SET_UNITS,
    UNIT_HELP,
    Plan,
    Session,
)
from jjg.procedures.jjg99.items.gaps import climate_equipment
from jjg.procedures.jjg99.layout import designs, readiness
from jjg.procedures.jjg99.layout.designs import METHODS, Method
from jjg.procedures.jjg99.layout.equipment_choice import EquipmentChooser
from jjg.procedures.jjg99.layout.lookup import Lookup
from jjg.procedures.jjg99.layout.reverification import follow
from jjg.procedures.jjg99.layout.session_tables import equip
from jjg.procedures.jjg99.layout.sets import USUAL_SETS, Piece, read_set

__all__ = ["Setup", "block", "follow", "lay_out"]

_SET_HELP = Text(
    "选一项，或输入如 1g-500g、20kg×200 从001起、500g, 200g, 200g",
    "Pick one, or type 1g-500g, 20kg x 200 from 001, or 500g, 200g, 200g",
)
_QUESTIONS = (
    "serial",
    "client",
    "kind",
    "class",
    "set",
    "material",
    "method",
    "cycle",
    "check_weight",
    "unit",
    "cycles",
)
_STOPS = ("serial", "client", "kind", "class", "set", "method")  # at the method, the plan is seen


@dataclass(frozen=True)
class Setup(starting.Setup):
    class_: str | None = choice(Text("准确度等级", "Class"), CLASSES, key="class", clause="1.3")
    set: str | None = words(Text("砝码组", "Set"), clause="3.2.3", help=_SET_HELP)
    material: str | None = choice(Text("材料", "Material"), MATERIALS, clause="7.3.4.6")
    method: Method | None = choice(Text("测量模式", "Method"), METHODS, clause="7.3.5.2")
    cycle: str | None = choice(Text("循环方式", "Cycle"), {"ABBA": "ABBA", "ABA": "ABA"}, clause="7.3.5.1")
    check_weight: bool = flag(
        Text("加核查砝码", "Check weight"), default=False,
        help=Text("借用一个已知值的砝码作核查", "Borrows a weight of known value, as a check"),
    )  # fmt: skip
    unit: str | None = choice(Text("读数单位", "Unit of readings"), SET_UNITS, help=UNIT_HELP)
    cycles: int | None = count(CYCLES_EACH, "", (1, 20), clause="7.3.5.1", help=CYCLES_HELP)

    def validate(self) -> None:
        Plan(self.cycles).validate()


class _Choices(NamedTuple):
    """The answers, with the usual choice for each that was left open."""

    class_: str
    pieces: list[Piece]
    material: str
    method: Method
    cycle: str


def _plan(setup: Setup) -> _Choices:
    if setup.class_ is None:
        raise JjgError(Text("请选择准确度等级", "Choose the class"), ("class",))
    if setup.set is None:
        raise JjgError(_SET_HELP, ("set",))
    try:
        pieces = read_set(setup.set, "5321" if setup.method in designs.FOR_5321 else "5221")
    except JjgError as error:
        raise JjgError(error.message, ("set",)) from None
    is_m = setup.class_[0] == "M"
    cast_iron = is_m and pieces[-1].nominal_mg >= 5 * tables.KG
    return _Choices(
        setup.class_,
        pieces,
        setup.material or ("grey-cast-iron" if cast_iron else "stainless"),
        setup.method or _usual_method(setup.class_, pieces),
        setup.cycle or ("ABA" if is_m else "ABBA"),
    )


def _usual_method(class_: str, pieces: Sequence[Piece]) -> Method:
    """As 7.3.5.1 and 7.3.5.2 recommend."""
    nominals = Counter(piece.nominal_mg for piece in pieces)
    if class_[0] == "M" and max(nominals.values()) > 1:
        return Method.SERIES
    if class_ != "E1" or len(nominals) == 1:
        return Method.DIRECT
    if min(nominals) >= tables.KG:
        return Method.TABLE_20
    has_threes = any(nominal.as_tuple().digits[0] == 3 for nominal in nominals)
    return Method.TABLE_19 if has_threes else Method.TABLE_18


def lay_out(setup: Setup, register: Register, today: date) -> Document:
    plan = _plan(setup)
    chooser = EquipmentChooser(register, plan.class_, today)
    pairs = designs.lay_out(plan.pieces, plan.method, check_weight=setup.check_weight)
    document = starting.begin("jjg99", setup)
    document["instrument"] |= {"name": "砝码", "class": plan.class_, "material": plan.material}
    document |= equip(plan.pieces, pairs, plan.cycle, chooser)
    for comparison in document["comparisons"]:
        if setup.unit and comparison["unit"] != "div":
            comparison["unit"] = setup.unit
    if setup.cycles:
        document["plan"] = {"cycles": setup.cycles}
    if sensors := chooser.climate_sensors():
        document["equipment"] = sensors
    return with_equipment(document, climate_equipment(plan.class_), register, today)


def block(setup: Setup, register: Register, today: date) -> Block:
    usual: dict[str, Text | str] = {}
    try:
        plan = _plan(setup)
        usual = {"material": MATERIALS[plan.material], "method": METHODS[plan.method], "cycle": plan.cycle}
        session = load(Session, lay_out(setup, register, today))[0]
        usual["unit"] = ", ".join(dict.fromkeys(one.unit or "" for one in session.comparisons))
        usual["cycles"] = str(max(map(Lookup(session).cycles_needed, session.comparisons)))
        remarks = [Label(_summary(session)), *_misfit(plan), *readiness.unfit(session)]
        remarks += readiness.remarks(session, today)
    except JjgError as error:
        remarks = [Label(error.message, "warning")] if setup.class_ and setup.set else []

    def question(key: str) -> Row:
        options = {text: text for text in USUAL_SETS} if key == "set" else None
        answer = cell(Setup, (key,), need_if(key in _STOPS), options=options, width=30)
        default = usual.get(key) if getattr(setup, key, None) is None else None
        hint = Text("默认：{usual}", "default: {usual}", usual=default) if default else ""
        return Row([Label(answer.field.label), answer, Label(hint, "dim")])

    return Block([*map(question, _QUESTIONS), *said(remarks)])


def _summary(session: Session) -> Text:
    return Text(
        "{weights} 个砝码，{comparisons} 次比较，{standards} 个标准砝码；天平 {balances}",
        "Weights: {weights}; comparisons: {comparisons}; standards: {standards}; on {balances}",
        weights=sum(weight.judged for weight in session.weights),
        comparisons=len(session.comparisons),
        standards=len(session.standards),
        balances=joined(balance.id or "" for balance in session.balances),
    )


def _misfit(plan: _Choices) -> list[Label]:
    """Says so where the chosen design has no place for any of the pieces."""
    direct = designs.lay_out(plan.pieces, Method.DIRECT)
    if plan.method in (Method.DIRECT, Method.SERIES) or designs.lay_out(plan.pieces, plan.method) != direct:
        return []
    message = Text(
        "这组砝码不构成“{method}”所需的序列，改为直接比较",
        "This set lacks the sequence for {method}, so it is compared directly",
        method=METHODS[plan.method],
    )
    return [Label(message, "warning")]
