"""What lab.toml says about the laboratory itself."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

from jjg.procedures.core import kinds
from jjg.procedures.core.fields import choice, code, count, day, declare, flag, rows, words
from jjg.procedures.core.inputs import FORMAT
from jjg.procedures.core.text import Text
from jjg.procedures.registry import PROCEDURES


@dataclass(frozen=True)
class MeasurementStandard:
    """The laboratory's assessed set-up for one regulation (计量标准), as printed on certificates."""

    procedure: str | None = choice(
        Text("检定规程", "Procedure"), {id_: p.regulation for id_, p in PROCEDURES.items()}
    )
    name: str | None = words(Text("计量标准名称", "Name"))
    range: str | None = words(Text("测量范围", "Range"))
    uncertainty: str | None = words(Text("不确定度或准确度等级", "Uncertainty or class"))
    certificate: str | None = code(Text("考核证书编号", "Assessment certificate"))
    valid_until: date | None = day(Text("有效期至", "Valid until"))


@dataclass(frozen=True)
class Settings:
    format: int = count(Text("格式版本", "Format version"), default=FORMAT)
    name: str | None = words(Text("实验室名称", "Laboratory"))
    name_en: str | None = words(Text("英文名称", "Name in English"))
    authorisation: str | None = words(Text("授权证书号", "Authorisation number"))
    address: str | None = words(Text("地址", "Address"))
    place: str | None = words(Text("检定地点", "Place of work"))
    people: tuple[str, ...] = declare(
        kinds.Series(kinds.Code()),
        Text("人员", "People"),
        help=Text(
            "检定员、核验员和批准人，用逗号分开",
            "Verifiers, checkers and approvers, with commas between them",
        ),
    )
    certificate_pattern: str = code(
        Text("证书编号格式", "Certificate numbers"),
        default="{year}-{n:04}",
        help=Text(
            "可用 {year}、{procedure} 和流水号 {n:04}",
            "May use {year}, {procedure} and the running number {n:04}",
        ),
    )
    review_required: bool = flag(Text("须在程序中核验", "Require review in the app"), default=False)
    bilingual: bool = flag(Text("中英文证书", "Bilingual documents"), default=False)
    measurement_standards: tuple[MeasurementStandard, ...] = rows(
        Text("计量标准", "Measurement standards"), MeasurementStandard
    )
