"""The form's runs of the neck."""

from __future__ import annotations

from decimal import Decimal

from jjg.calc.rounding import plain
from jjg.procedures.core.blocks import add_row, heading, run_places, run_row
from jjg.procedures.core.form import Block, Context, Label, Need, Part, Row
from jjg.procedures.core.text import Text
from jjg.procedures.jjg259 import tables
from jjg.procedures.jjg259.inputs import NeckRun, Session, positive
from jjg.procedures.jjg259.items.neck import RUNS, measure_neck, span_fault
from jjg.procedures.jjg259.items.wording import TITLES

_KEYS = ("volume_ml", "low_mm", "high_mm")


def off_the_scale(session: Session, level_mm: Decimal) -> Text | None:
    scale_mm = positive(session.instrument.scale_length_mm)
    if not scale_mm or 0 <= level_mm <= scale_mm:
        return None
    return Text(
        "液位 {level} mm 不在 {scale} mm 的标尺上；请核对小数点",
        "a level of {level} mm is not on the {scale} mm scale; check the decimal point",
        level=plain(level_mm), scale=plain(scale_mm),
    )  # fmt: skip


def _row(session: Session, context: Context, place: int, ml_per_mm: str) -> Row:
    run = session.neck.runs[place] if place < len(session.neck.runs) else NeckRun()

    def question(high_mm: Decimal) -> Text | None:
        if run.low_mm is None or run.rejected:
            return None
        fault = span_fault(place, run.low_mm, high_mm, positive(session.instrument.scale_length_mm))
        return fault.advice if fault else off_the_scale(session, high_mm)

    cells = [context.cell((*RUNS, place, key), Need.NEEDED) for key in _KEYS]
    cells[-1] = cells[-1]._replace(question=question)
    return run_row(
        context, (*RUNS, place), [Label(str(place + 1), "dim"), *cells, Label(ml_per_mm, right=True)]
    )


def neck_part(session: Session, context: Context) -> Part:
    def block() -> Block:
        values = {run.place: plain(run.ml_per_mm, 5) for run in measure_neck(session).runs}
        places = run_places(context, RUNS, tables.RUNS)
        header = [heading(context.cell((*RUNS, 0, key)).field) for key in _KEYS]
        return Block(
            [_row(session, context, place, values.get(place, "")) for place in places],
            ["", *header, "Vf mL/mm"],
            [add_row(context, RUNS, Text("增加一次测量", "add a run"), len(places))],
        )

    return Part(TITLES["neck"][0], block, [("neck", None)])
