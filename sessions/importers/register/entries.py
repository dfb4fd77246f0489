"""One row of a table as an entry of the register."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import Any

from jjg.calc import buoyancy
from jjg.calc.rounding import to_places
from jjg.procedures.core import kinds
from jjg.procedures.core.document import Document
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.fields import Field, declared
from jjg.procedures.core.inputs import Certified
from jjg.procedures.core.parsing import narrow, quoted, read_mass
from jjg.procedures.core.register import TABLES, piece_id
from jjg.procedures.core.text import Text, joined
from jjg.sessions.importers.choices import UnsettledError
from jjg.sessions.importers.register.columns import (
    CONVENTIONAL_MASS,
    DENSITY_U,
    DERIVED,
    MARK,
    STANDARD_U,
    TRUE_MASS,
    Column,
    meanings,
    models,
)
from jjg.sessions.lab.folder import Lab
from jjg.sessions.lab.register import FIGURES, name_of

Cells = list[tuple[Column, str]]  # those of a row that hold something
_MARKS = re.compile(r"[*·•●'′]|(?<=[a-z])\.")  # tell apart the pieces of one nominal


class EntryReader:
    """Reads the rows of one file, and gives an id to each that has none."""

    def __init__(self, lab: Lab) -> None:
        self._standards = lab.register.standards
        self._known = {
            (table, name_of(entry)): entry for table in TABLES for entry in lab.document.get(table, ())
        }
        self._made: set[str] = set()

    def entry(self, cells: Cells, *, has_ids: bool) -> tuple[str, Document, list[Text]]:
        """The row as the kind of entry that has a key for each of its values, with what is doubtful in it."""
        given = {column.keys[0]: narrow(cell) for column, cell in cells}
        id_ = given.get("id") or self._id_of_serial(given.get("serial"))

        def fitness(candidate: tuple[str, type[Certified]]) -> tuple[int, ...]:
            table, model = candidate
            keys = [key for column, _ in cells if (key := _key(column, model))]
            old = self._known.get((table, id_), {})
            special = model is Certified or not declared(Certified).keys() >= set(keys)
            return len(keys), bool(old), len(old.keys() & declared(model).keys()), special

        best = max(map(fitness, models()))
        refusals: list[JjgError] = []
        for table, model in (candidate for candidate in models() if fitness(candidate) == best):
            try:
                values, doubts = _values(cells, model)
            except JjgError as error:
                refusals.append(error)
                continue
            if "id" not in values:
                values = {"id": self._new_id(values, given, doubts) if "nominal" in values else id_} | values
            if not values["id"] and not has_ids:
                values["id"] = self._id_of_kind(table, values, given, doubts)
            if not values["id"]:
                message = Text(
                    "没有编号，也没有出厂编号；请补上一个", "it has no id and no serial number; give it one"
                )
                raise JjgError(message)
            return table, *_renewing(self._known.get((table, values["id"]), {}), values, doubts)
        raise refusals[0]

    def _id_of_serial(self, serial: str | None) -> str:
        """That of the one entry that has the serial number, or else the number itself."""
        ids = [
            id_ for (_, id_), entry in self._known.items() if serial and str(entry.get("serial")) == serial
        ]
        return ids[0] if len(ids) == 1 else serial or ""

    def _id_of_kind(self, table: str, values: Document, given: dict[str, str], doubts: list[Text]) -> str:
        """Such as "E2-200g", or its model. That of an entry with a serial number may be another thing's."""
        if "nominal" in values:
            id_ = self._new_id(values | {"certificate": values.get("class", "S")}, given, doubts)
        else:
            id_ = values.get("model") or values.get("name") or ""
        return "" if {"serial", "certificate"} & self._known.get((table, id_), {}).keys() else id_

    def _new_id(self, values: Document, given: dict[str, str], doubts: list[Text]) -> str:
        if not {"serial", "certificate"} & values.keys():
            return ""
        written = given.get(MARK, "").lower()
        stars = len(
            _MARKS.findall(given["nominal"])
            or _MARKS.findall(written)
            or re.findall(r"dot|star|点|星", written)
        )
        marked = stars
        while (id_ := piece_id(values, "*" * stars, self._standards)) in self._made:
            stars += 1
        if stars != marked:
            doubts.append(
                Text(
                    "与前面一个标称值相同，已记为 {id}；请核对哪一个带标记",
                    "it has the nominal of an earlier piece, and is entered as {id}; "
                    "check which is the marked one",
                    id=id_,
                )
            )
        self._made.add(id_)
        return id_


def _renewing(old: Document, values: Document, doubts: list[Text]) -> tuple[Document, list[Text]]:
    """An entry keeps what the table does not give. Say where that may belong to its last certificate."""
    if "uncertainty_mg" in values and "k" in old:
        values = {**values, "k": values.get("k", 2)}
    renewed = values.get("certificate", old.get("certificate")) != old.get("certificate")
    kept = [key for key in ("valid_until", *FIGURES) if renewed and key in old and key not in values]
    if "volume_cm3" in values and "density_kg_m3" in old and "density_kg_m3" not in values:
        kept.append("density_kg_m3")
    if kept:
        doubts.append(
            Text("仍沿用原来的 {keys}；请核对", "it keeps its old {keys}; check that", keys=joined(kept))
        )
    has = old | values
    if "uncertainty_mg" in values and "correction_mg" not in has:
        doubts.append(Text("没有修正值，将按标称值使用", "it has no correction, so its nominal will be used"))
    if "correction_mg" in values and "uncertainty_mg" not in has:
        doubts.append(Text("没有不确定度；使用前请补上", "it has no uncertainty; add one before it is used"))
    if "nominal" in has and "class" not in has:
        doubts.append(
            Text("没有等级，将视为高于各等级", "it has no class, so it counts as above all the classes")
        )
    if "valid_until" not in has:
        doubts.append(Text("没有有效期；使用前请补上", "it has no date of expiry; add one before it is used"))
    return values, doubts


def _key(column: Column, model: type) -> str | None:
    return next((key for key in column.keys if DERIVED.get(key, (key,))[0] in declared(model)), None)


def _values(cells: Cells, model: type) -> tuple[Document, list[Text]]:
    fields = {key: field for key, (_, field) in declared(model).items()}
    values: Document = {}
    coverages: dict[str, str] = {}
    for column, cell in cells:
        try:
            key = _key(column, model)
            if key is None:
                raise JjgError(
                    Text(
                        "与这一行的其他值不属于同一类器具；请清空",
                        "this does not go with the row's other values; clear it",
                    )
                )
            if key in values:
                raise JjgError(
                    Text(
                        "有两列都表示 {key}；请用 --column 列号=none 去掉一列",
                        "two columns give {key}; leave one out with --column NUMBER=none",
                        key=key,
                    )
                )
            values[key], coverages[key] = (
                _value(fields.get(key) or meanings()[key], column, cell),
                column.coverage,
            )
        except JjgError as error:
            why = Text("{heading}：{why}", "{heading}: {why}", heading=column.heading, why=error.message)
            raise (error if isinstance(error, UnsettledError) else JjgError(why)) from None
    doubts = _derive(values, coverages) if "k" in fields else []
    doubts += [doubt for key, field in fields.items() if (doubt := field.doubt(values.get(key)))]
    return {key: values[key] for key in fields if key in values}, doubts


def _derive(values: Document, coverages: dict[str, str]) -> list[Text]:
    """Work out the register's own keys from what a certificate gives in their place."""
    number, doubts = kinds.Number(), []
    if values.get("k") == 1 and "uncertainty_mg" in values:
        values[STANDARD_U] = values.pop("uncertainty_mg")
    if "uncertainty_mg" in values:
        stated = (
            coverages["uncertainty_mg"] or coverages.get("correction_mg") or coverages.get(CONVENTIONAL_MASS)
        )
        if stated and "k" not in values:
            values["k"] = number.parse(stated, "")
    elif STANDARD_U in values:
        values["uncertainty_mg"], values["k"] = 2 * values[STANDARD_U], 2
        words = Text(
            "表中是标准不确定度，已按 U = 2u 登记",
            "the table gives a standard uncertainty, so U = 2u is entered",
        )
        doubts.append(words)
    if DENSITY_U in values and (k := number.parse(coverages[DENSITY_U] or "2", "")):
        values.setdefault("u_density_kg_m3", to_places(values[DENSITY_U] / k, 4).normalize() + 0)
    if "correction_mg" in values or not values.keys() & {CONVENTIONAL_MASS, TRUE_MASS}:
        return doubts
    if "nominal" not in values:
        raise JjgError(Text("有质量而没有标称值；请补上", "a mass needs its nominal; add it"))
    nominal_mg, mass_mg = read_mass(values["nominal"]), values.get(CONVENTIONAL_MASS)
    if mass_mg is None:
        density = values.get("density_kg_m3") or (
            values.get("volume_cm3") and nominal_mg / values["volume_cm3"]
        )
        if not density:
            raise JjgError(
                Text("由真空中质量算约定质量须有密度；请补上", "a true mass needs its density; add it")
            )
        conventional_mg = buoyancy.conventional_mass(float(values[TRUE_MASS]), float(density))
        mass_mg = to_places(conventional_mg, 1 - min(values[TRUE_MASS].as_tuple().exponent, 0))
    if abs(mass_mg - nominal_mg) > nominal_mg / 10:
        message = Text(
            "质量 {found} mg 与标称值 {nominal} 相差太远；请核对单位，以及这一列是否是修正值",
            "a mass of {found} mg is far from the nominal {nominal}; "
            "check its unit, and whether it is a correction",
            found=f"{mass_mg:f}", nominal=values["nominal"],
        )  # fmt: skip
        raise JjgError(message)
    values["correction_mg"] = mass_mg - nominal_mg
    return doubts


def _value(field: Field, column: Column, cell: str) -> Any:
    if isinstance(field.kind, kinds.Choice):
        try:
            return field.kind.parse(cell, "")
        except JjgError:
            return field.kind.parse(re.sub(r"(?i)^(?:class|grade)|等?级$|等$", "", cell).strip(), "")
    if not isinstance(field.kind, kinds.Number | kinds.Mass):
        return field.kind.parse(cell, "")
    cell = narrow(cell).removeprefix("±") if field.key.startswith(("u_", "uncertainty")) else narrow(cell)
    if isinstance(field.kind, kinds.Mass):
        cell = _MARKS.sub("", cell).strip()
    elif summed := re.fullmatch(r"(.+?g) *([-+−].+g)", cell):  # "200 g + 0.04 mg"
        return sum((field.kind.parse(part, field.unit) for part in summed.groups()), Decimal(0))
    if not cell[-1:].isdigit() or re.search(r"m[23]$", cell):  # it has a unit of its own
        return field.kind.parse(cell, field.unit)
    # Certificates give masses in mg, µg or g, so none is assumed.
    if not column.unit and (field.unit in ("mg", "g") or isinstance(field.kind, kinds.Mass)):
        why = Text(
            "{heading}：{it} 没有单位", "{heading}: {it} has no unit", heading=column.heading, it=quoted(cell)
        )
        raise UnsettledError(why, (), str(column.place))
    same = column.unit.lower() == field.unit.lower().translate(str.maketrans("²³", "23"))
    return field.kind.parse(cell if same else f"{cell} {column.unit}", field.unit)
