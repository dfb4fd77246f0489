"""A tank's record (JJG 259-2005 appendices B and C), certificate (D) and notice (E)."""

from __future__ import annotations

from jjg.calc.rounding import plain
from jjg.procedures.core.documents.model import (
    BLANK,
    Block,
    Described,
    Heading,
    Lines,
    Pair,
    Papers,
    Paragraph,
    Sheet,
    Words,
)
from jjg.procedures.core.documents.parts import (
    FAILS,
    class_words,
    describe_equipment,
    entered,
    failures,
    findings_table,
    fixed,
    given_pairs,
    listed,
    pair_of,
    readings_of,
    settled,
    significant,
    with_readings,
)
from jjg.procedures.core.inputs import GRADES, VERIFICATIONS, Certified
from jjg.procedures.core.report import Report
from jjg.procedures.core.text import Text
from jjg.procedures.jjg259 import tables
from jjg.procedures.jjg259.documents.runs import LEVEL_PLACES, NECK_DIGITS, neck_table, volume_tables
from jjg.procedures.jjg259.inputs import Session, Standard, Tank
from jjg.procedures.jjg259.items.neck import measure_neck
from jjg.procedures.jjg259.items.volume import measure_volume, mpe_ml

_TANK = Text("标准金属量器", "Standard metal tank")
_VOLUME = Text("五、容积检定", "5. Volume")
_INSPECTIONS = {
    "appearance": Text("一、外观检查", "1. Appearance"),
    "leak": Text("二、密封性检验", "2. Tightness"),
    "venting": Text("三、排气与排液能力的检验", "3. Venting and draining"),
    "wall": Text("四、材质与壁厚检验", "4. Material and wall"),
    "strength": Text("　　机械性能试验", "Strength"),
}
_RECORD_TITLES = {
    "gravimetric": Text("标准金属量器容量衡量法检定记录", "Record: Standard Metal Tank, Gravimetric Method"),
    "comparison": Text("标准金属量器容量比较法检定记录", "Record: Standard Metal Tank, Comparison Method"),
}


def _describe(used: Certified) -> Described:
    if not isinstance(used, Standard):
        return describe_equipment(used)
    if used.class_:
        return Described(Text("标准砝码", "Standard weights"), BLANK, class_words(used.class_))
    return Described(_TANK, entered(used.volume_l, "L"), GRADES.get(used.grade or 0, BLANK))


def _expansion(tank: Tank) -> str:
    return BLANK if tank.expansion is None else f"{plain(float(tank.expansion) * 1e6)}×10⁻⁶ °C⁻¹"


def _mpe(session: Session) -> str:
    relative, most_ml = session.instrument.relative_mpe, mpe_ml(session)
    if relative is None or most_ml is None:
        return BLANK
    return f"±{plain(float(relative) * 100)} %（±{most_ml:f} mL）"


def _is_lowered(tank: Tank) -> bool:
    return None not in (tank.grade, tank.submitted_grade) and tank.grade != tank.submitted_grade


def _inspections(session: Session, report: Report, *, in_full: bool) -> Lines:
    return Lines(
        [
            Pair(
                label,
                with_readings(report.find(item), readings_of(getattr(session, item)) if in_full else []),
            )
            for item, label in _INSPECTIONS.items()
            if item != "strength" or session.needs(item)
        ]
    )


def _results(session: Session, report: Report) -> list[Pair]:
    level_mm = settled(report.find("volume"), "nominal_level_mm")
    at = fixed(level_mm, LEVEL_PLACES, "mm")
    volume = entered(None if level_mm is None else session.instrument.nominal_l, "L")
    neck = significant(settled(report.find("neck"), "ml_per_mm"), NECK_DIGITS, "mL/mm")
    return [
        Pair(Text("(1) {at} 刻度处 20 °C 容量", "Volume at {at} and 20 °C", at=at), f"V₂₀ = {volume}"),
        Pair(Text("(2) 计量颈分度容积", "Volume of the neck per mm"), f"Vf = {neck}"),
        Pair(Text("(3) 最大允许误差", "Maximum permissible error"), _mpe(session)),
    ]


def _inner_page(session: Session, report: Report) -> list[Block]:
    tank = session.instrument
    grades = [
        pair_of(tank, "submitted_grade"),
        Pair(Text("降等后等级", "Grade as verified"), GRADES.get(tank.grade or 0, BLANK)),
    ]
    blocks: list[Block] = [
        Lines(grades if _is_lowered(tank) else []),
        _inspections(session, report, in_full=False),
    ]
    if not session.needs("volume"):
        return blocks
    directions = [
        Pair(Text("(4) 温度 t 时的容量", "Volume at a temperature t"), "Vt = V₂₀ [1 + β (t − 20)]"),
        Pair(Text("　  量器的体胀系数", "Cubic expansion of the tank"), f"β = {_expansion(tank)}"),
        Pair(Text("(5) 滴流状态下等待时间", "Time to wait while it drips"), f"{tables.DRIP_S // 60} min"),
    ]
    legend = Text(
        "式中 t 为金属量器内液体温度（°C）。", "t is the temperature of the liquid in the tank, in °C."
    )
    return [*blocks, Heading(_VOLUME, 2), Lines([*_results(session, report), *directions]), Paragraph(legend)]


def _conclusion(session: Session) -> Words:
    tank = session.instrument
    if session.kind not in VERIFICATIONS or tank.grade is None:
        return Text("合格", "Conforms")
    if tank.submitted_grade and _is_lowered(tank):
        return Text(
            "按{submitted}送检，降为{grade}合格，准予作{grade}标准金属量器使用",
            "Submitted as {submitted}; conforms as {grade}",
            submitted=GRADES[tank.submitted_grade],
            grade=GRADES[tank.grade],
        )
    return Text("合格，准予作{grade}标准金属量器使用", "Conforms as {grade}", grade=GRADES[tank.grade])


def _record(session: Session, report: Report) -> list[Block]:
    blocks: list[Block] = [Heading(Text("检定项目", "Items")), _inspections(session, report, in_full=True)]
    if session.needs("volume"):
        neck = measure_neck(session)
        blocks += [
            Heading(_VOLUME, 2),
            neck_table(session, neck),
            *volume_tables(session, measure_volume(session, neck)),
            Heading(Text("检定结果处理", "Results"), 2),
            Lines(_results(session, report)),
        ]
    return [*blocks, findings_table(report.items, Text("检定项目", "Item"))]


def papers(session: Session, report: Report) -> Papers:
    tank = session.instrument
    model = listed([tank.model or "", entered(tank.nominal_l, "L")])
    inner = _inner_page(session, report)
    failed: list[Block] = [Heading(Text("六、检定不合格项目", "6. Failed items"), 2), failures(report.items)]
    particulars = [
        *(pair_of(tank, key) for key in ("nominal_l", "grade", "material")),
        Pair(Text("主体材料体胀系数", "Cubic expansion"), _expansion(tank)),
        *given_pairs(tank, ["submitted_grade", "scale_length_mm", "division_mm", "previous_level_mm"]),
        *given_pairs(tank, ["vehicle"] if tank.vehicle else []),
    ]
    return Papers(
        name=_TANK,
        regulation_title=Text("标准金属量器", "Standard Metal Tanks"),
        record_title=_RECORD_TITLES.get(
            session.volume.method or "", Text("标准金属量器检定记录", "Record: Standard Metal Tank")
        ),
        particulars=particulars,
        record=_record(session, report),
        certificate=Sheet(model, entered(tank.serial), _conclusion(session), inner),
        notice=Sheet(model, entered(tank.serial), FAILS, [*inner, *failed]),
        describe=_describe,
    )
