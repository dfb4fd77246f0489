"""What the headings of a table of certificate values mean."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from jjg.procedures.core.fields import Field, declared
from jjg.procedures.core.inputs import Balance, Certified
from jjg.procedures.core.text import LANGUAGES, Text
from jjg.sessions.lab.folder import standard_models

# What certificates give in place of a key of the register: the key that it leads to, and its label.
CONVENTIONAL_MASS, TRUE_MASS = "conventional_mass", "true_mass"
STANDARD_U, DENSITY_U, MARK = "standard_uncertainty", "density_uncertainty", "mark"
DERIVED = {
    CONVENTIONAL_MASS: ("correction_mg", Text("约定质量", "Conventional mass")),
    TRUE_MASS: ("correction_mg", Text("真空中质量", "True mass")),
    STANDARD_U: ("uncertainty_mg", Text("标准不确定度 u", "Standard u")),
    DENSITY_U: ("u_density_kg_m3", Text("密度的扩展不确定度 U", "U of density")),
    MARK: ("name", Text("标记", "Mark")),
}

# Besides each key and its two labels. A heading may stand for several keys: the row's other values decide.
OTHER_NAMES = {
    "id": "台账编号 管理编号 设备编号 标准器编号 砝码编号 内部编号"
    " identifier code asset-no weight-id standard-id equipment-id",
    "name": "设备名称 器具名称 标准器名称 description equipment-name instrument-name",
    "model": "型号规格 规格型号 type",
    "serial": "器号 序列号 serial-no s/n",
    "certificate": "证书号 检定证书编号 校准证书编号 certificate-no certificate-number cert-no cert",
    "valid_until": "有效期 有效日期 证书有效期 证书有效期至 到期日 到期日期"
    " valid-to expiry expiry-date expires due due-date",
    "nominal": "标称质量 标称质量值 标称 nominal-mass nominal-value denomination",
    "class": "等级 准确度 级别 accuracy-class grade",
    "grade": "准确度等级 准确度 级别 accuracy-class class",
    "correction_mg": "质量修正值 约定质量修正值 折算质量修正值 修正量"
    " mass-correction conventional-mass-correction conventional-correction",
    CONVENTIONAL_MASS: "约定质量值 折算质量 折算质量值 conv-mass conventional-value conventional-mass-value",
    TRUE_MASS: "真空中质量值 真空质量 真实质量",
    "uncertainty_mg": "不确定度 测量不确定度 U uncertainty expanded-uncertainty uncert",
    STANDARD_U: "标准不确定度 合成标准不确定度 uc std-uncert std-unc std-uncertainty standard-uncertainty"
    " standard-uncertainty-u"
    " combined-uncertainty combined-standard-uncertainty",
    "u_density_kg_m3": "密度的标准不确定度 密度标准不确定度 standard-uncertainty-of-density",
    DENSITY_U: "密度的扩展不确定度 密度扩展不确定度 expanded-uncertainty-of-density",
    MARK: "标志 marking",
    "instability_mg": "不稳定性 instability",
    "density_kg_m3": "材料密度 dens",
    "volume_l": "容积 容量 实际容积 实际容量 volume",
    "area_cm2": "有效面积 活塞有效面积 effective-area",
    "capacity_g": "最大称量 秤量 max max-capacity",
    "division_mg": "实际分度值 可读性 d readability resolution",
    "accuracy": "准确度等级 准确度 等级 不确定度 扩展不确定度 最大允许误差 class uncertainty",
}
# A column of figures whose heading is not known, and what it may be. To go on without it could do harm.
_LOOKS = (
    (
        r"(uncert|不确定|^u\b).*(dens|密度|/c?m3)|(dens|密度).*(uncert|不确定|\bu\b)",
        (DENSITY_U, "u_density_kg_m3"),
    ),
    (r"uncert|unsicher|incert|不确定|^u(?![a-z])|±", ("uncertainty_mg", STANDARD_U)),
    (r"\bmpe\b|toleran|permissible|允许|允差", ()),
    (r"corr|korr|error|deviation|abweich|修正|误差|偏差", ("correction_mg",)),
    (r"dens|dichte|密度|ρ|/c?m3", ("density_kg_m3",)),
    (r"\bvol|体积|cm3", ("volume_cm3",)),
    (r"mass|质量|重量|实际值|实测值", (CONVENTIONAL_MASS, TRUE_MASS, "correction_mg")),
)
_UNIT = r"[kmuμ]?g|[微毫千]?克|m?l|毫?升|c?m[23]|k?g/c?m3|/°c"
_UNITS_IN_KEYS = {"kg_m3": "kg/m3", "g_cm3": "g/cm3", "per_c": "/°c"}
_AT_20_C = re.compile(r"(?:\bat |@ ?)?20 ?°c(?:时的?)?")
_SMALL_U = re.compile(r"(?<![A-Za-z])u(?![A-Za-z])")


class Column(NamedTuple):
    place: int
    heading: str
    keys: tuple[str, ...]  # what it may mean; none if it is not known
    unit: str = ""
    coverage: str = ""  # the k of a heading such as "U (k=2)"

    def looks_like(self, *, of_weights: bool) -> tuple[str, ...]:
        """What it might mean, where it is not known and may matter."""
        others = _LOOKS[-1][1] if of_weights and re.fullmatch(r"[kmuμ]?g|[微毫千]?克", self.unit) else ()
        return next((keys for words, keys in _LOOKS if re.search(words, _plain(self.heading))), others)


def models() -> list[tuple[str, type[Certified]]]:
    """Each table of the register, with each kind of entry that it holds."""
    return [
        *(("standards", model) for model in dict.fromkeys(standard_models())),
        ("balances", Balance),
        ("equipment", Certified),
    ]


@cache
def meanings() -> dict[str, Field]:
    """All that a column can be taken for."""
    fields = {key: field for _, model in reversed(models()) for key, (_, field) in declared(model).items()}
    ordered = {key: fields[key] for _, model in models() for key in declared(model)}
    return ordered | {key: fields[real]._replace(label=label) for key, (real, label) in DERIVED.items()}


def _plain(heading: str) -> str:
    return unicodedata.normalize("NFKC", heading).casefold().strip()


def _bare(name: str) -> str:
    return re.sub(r"[\W_]+", "", _plain(name))


def _name_and_unit(heading: str) -> tuple[str, str]:
    """
    >>> _name_and_unit("修正值（mg）"), _name_and_unit("density_kg_m3"), _name_and_unit("U/mg")
    (('修正值', 'mg'), ('density', 'kg/m3'), ('u', 'mg'))
    """
    plain = re.sub(r"[ ·]?m[-−]3", "/m3", _plain(heading))
    for ending, unit in _UNITS_IN_KEYS.items():
        if plain.endswith(f"_{ending}"):
            return _bare(plain.removesuffix(ending)), unit
    match = re.fullmatch(
        rf"(.+?)(?:\s+in\s+|[\s_/,:(\[]+|(?<=[^\x00-\x7f]))({_UNIT})[\s,;)\]]*", plain, re.DOTALL
    )
    return (_bare(match[1]), match[2]) if match else (_bare(plain), "")


@cache
def _names() -> dict[str, list[str]]:
    names = [
        (name, key)
        for _, model in models()
        for key, (_, field) in declared(model).items()
        for name in (_name_and_unit(key)[0], *map(field.label, LANGUAGES))
    ]
    names += [(name, key) for key, (_, label) in DERIVED.items() for name in (key, *map(label, LANGUAGES))]
    names += [(name, key) for key, others in OTHER_NAMES.items() for name in others.split()]
    known: dict[str, list[str]] = {}
    for name, key in dict.fromkeys((_bare(name), key) for name, key in names):
        known.setdefault(name, []).append(key)
    return known


def is_unit(text: str) -> bool:
    return re.fullmatch(rf"[(\[/]?(?:{_UNIT})[)\]]?", _plain(text)) is not None


def _which_uncertainty(heading: str, column: Column) -> tuple[str, ...]:
    """Only the case of a letter tells u from U. A heading that contradicts itself means nothing."""
    written = unicodedata.normalize("NFKC", heading)
    is_small = bool(_SMALL_U.search(written)) or STANDARD_U in column.keys
    is_capital = bool(re.search(r"(?<![A-Za-z])U(?![A-Za-z])", written))
    is_expanded = re.search("(?i)expanded|扩展|95 ?%", written) or column.coverage not in ("", "1")
    if is_small and is_expanded:
        return ()
    if not {"u_density_kg_m3", DENSITY_U}.isdisjoint(column.keys) or "/" in column.unit:
        if is_small or re.search("(?i)standard|标准", written):
            return ("u_density_kg_m3",)
        return (DENSITY_U,) if is_capital or is_expanded else ()
    return (STANDARD_U,) if is_small or column.coverage == "1" else column.keys


def read_heading(place: int, heading: str) -> Column:
    short, known = _plain(heading[:200]), _names()
    coverage = re.search(r"\bk\s*=\s*([0-9.]+)", short, re.ASCII)
    short = short.replace(coverage[0], "") if coverage else short
    for text in (short, _AT_20_C.sub("", short)):
        name, unit = _name_and_unit(text := re.sub(r"[(\[][\s,;]*[)\]]", "", text))
        if name not in known and _bare(text) in known:
            name, unit = _bare(text), ""
        chinese, other = re.sub(r"[\x00-\u2e7f]", "", name), re.sub(r"[^\x00-\u2e7f]", "", name)
        # A Chinese name may be followed by its symbol or its English.
        if keys := known.get(name) or (known.get(chinese, []) if other in known or len(other) < 3 else []):
            break
    column = Column(place, heading.strip(), tuple(keys), unit, coverage[1] if coverage else "")
    if {"uncertainty_mg", "u_density_kg_m3", STANDARD_U, DENSITY_U}.isdisjoint(keys):
        return column
    return column._replace(keys=_which_uncertainty(heading, column))


def read_headings(cells: Sequence[str]) -> list[Column] | None:
    """The columns, if the row names something that tells its entries apart, and at least one thing more."""
    telling = {key for cell in cells if not cell[:1].isdigit() for key in read_heading(0, cell).keys}
    if telling.isdisjoint(("id", "serial", "nominal", "model", "name")):
        return None
    columns = [read_heading(place, cell) for place, cell in enumerate(cells)]
    if "id" in telling:
        return columns if sum(bool(column.keys) for column in columns) > 1 else None
    # Not a title such as "Serial, 4402, Class, E2", whose names and values alternate.
    named = [bool(each.keys or each.looks_like(of_weights=True)) for each in columns if each.heading]
    return columns if any(map(all, pairwise(named))) else None
