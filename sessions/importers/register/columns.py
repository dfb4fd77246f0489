"""What the headings of a table of certificate values mean."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from jjg.procedures.core.fields import declared
from jjg.procedures.core.inputs import Balance, Certified
from jjg.procedures.core.text import LANGUAGES
from jjg.procedures.registry import PROCEDURES

CONVENTIONAL_MASS = "conventional_mass"  # some certificates give this in place of the correction

# Besides each key and its two labels. A heading may stand for several keys: the row's other values decide.
OTHER_NAMES = {
    "id": "台账编号 管理编号 设备编号 标准器编号 砝码编号 内部编号"
    " identifier code asset-no weight-id standard-id",
    "name": "设备名称 器具名称 标准器名称 description",
    "model": "型号规格 规格型号 type",
    "serial": "器号 序列号 serial-no s/n",
    "certificate": "证书号 检定证书编号 校准证书编号 certificate-no certificate-number cert-no cert",
    "valid_until": "有效期 有效日期 证书有效期 证书有效期至 到期日 到期日期"
    " valid-to expiry expiry-date expires due due-date",
    "nominal": "标称质量 标称 nominal-mass nominal-value",
    "class": "等级 准确度 级别 accuracy-class grade",
    "grade": "准确度等级 准确度 级别 accuracy-class class",
    "correction_mg": "质量修正值 约定质量修正值 折算质量修正值 修正量"
    " mass-correction conventional-mass-correction",
    CONVENTIONAL_MASS: "约定质量 约定质量值 折算质量 折算质量值",
    "uncertainty_mg": "不确定度 测量不确定度 U uncertainty expanded-uncertainty",
    "instability_mg": "不稳定性 instability",
    "density_kg_m3": "材料密度",
    "volume_l": "容积 容量 实际容积 实际容量 volume",
    "area_cm2": "有效面积 活塞有效面积 effective-area",
    "capacity_g": "最大称量 秤量 max max-capacity",
    "division_mg": "实际分度值 可读性 d readability resolution",
    "accuracy": "准确度等级 准确度 等级 不确定度 扩展不确定度 最大允许误差 class uncertainty",
}
_UNIT = r"[kmuμ]?g|[微毫千]?克|m?l|毫?升|c?m[23]|k?g/c?m3|/°c"
_UNITS_IN_KEYS = {"kg_m3": "kg/m3", "g_cm3": "g/cm3", "per_c": "/°c"}


class Column(NamedTuple):
    place: int
    heading: str
    keys: tuple[str, ...]  # what it may mean; none if it is not known
    unit: str = ""
    coverage: str = ""  # the k of a heading such as "U (k=2)"


def models() -> list[tuple[str, type[Certified]]]:
    """Each table of the register, with each kind of entry that it holds."""
    standards = dict.fromkeys(procedure.standard for procedure in PROCEDURES.values())
    return [*(("standards", model) for model in standards), ("balances", Balance), ("equipment", Certified)]


def _plain(heading: str) -> str:
    return unicodedata.normalize("NFKC", heading).casefold().strip()


def _bare(name: str) -> str:
    return re.sub(r"[\W_]+", "", _plain(name))


def _name_and_unit(heading: str) -> tuple[str, str]:
    """
    >>> _name_and_unit("修正值（mg）"), _name_and_unit("density_kg_m3"), _name_and_unit("U/mg")
    (('修正值', 'mg'), ('density', 'kg/m3'), ('u', 'mg'))
    """
    plain = _plain(heading)
    for ending, unit in _UNITS_IN_KEYS.items():
        if plain.endswith(f"_{ending}"):
            return _bare(plain.removesuffix(ending)), unit
    match = re.fullmatch(
        rf"(.+?)(?:\s+in\s+|[\s_/,:(\[]+|(?<=[^\x00-\x7f]))({_UNIT})[\s,;)\]]*", plain, re.DOTALL
    )
    return (_bare(match[1]), match[2]) if match else (_bare(plain), "")


@cache
def _meanings() -> dict[str, list[str]]:
    names = [
        (name, key)
        for _, model in models()
        for key, (_, field) in declared(model).items()
        for name in (_name_and_unit(key)[0], *map(field.label, LANGUAGES))
    ]
    names += [(CONVENTIONAL_MASS, CONVENTIONAL_MASS)]
    names += [(name, key) for key, others in OTHER_NAMES.items() for name in others.split()]
    meanings: dict[str, list[str]] = {}
    for name, key in dict.fromkeys((_bare(name), key) for name, key in names):
        meanings.setdefault(name, []).append(key)
    return meanings


def is_unit(text: str) -> bool:
    return re.fullmatch(rf"[(\[/]?(?:{_UNIT})[)\]]?", _plain(text)) is not None


def _column(place: int, heading: str) -> Column:
    short = _plain(heading[:200])
    coverage = re.search(r"\bk\s*=\s*([0-9.]+)", short, re.ASCII)
    short = re.sub(r"[(\[][\s,;]*[)\]]", "", short.replace(coverage[0], "")) if coverage else short
    name, unit = _name_and_unit(short)
    known = _meanings()
    if name not in known and _bare(short) in known:
        name, unit = _bare(short), ""
    chinese, other = re.sub(r"[\x00-\u2e7f]", "", name), re.sub(r"[^\x00-\u2e7f]", "", name)
    # A Chinese name may be followed by its symbol or its English.
    keys = known.get(name) or (known.get(chinese, []) if other in known or len(other) < 3 else [])
    return Column(place, heading.strip(), tuple(keys), unit, coverage[1] if coverage else "")


def read_headings(cells: Sequence[str]) -> list[Column] | None:
    """The columns, if the row names that of the ids and at least one more."""
    if not any("id" in _column(0, cell).keys for cell in cells if not cell[:1].isdigit()):
        return None
    columns = [_column(place, cell) for place, cell in enumerate(cells)]
    return columns if sum(bool(column.keys) for column in columns) > 1 else None
