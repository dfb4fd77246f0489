"""Results as a Digital Calibration Certificate: PTB's schema 3.3.0, with quantities in D-SI."""

from __future__ import annotations

from decimal import Decimal
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from jjg import __version__
from jjg.procedures.core.audit_trail import Issuer
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.inputs import OCCASIONS, Certified, Session
from jjg.procedures.core.report import OUTCOME_WORDS, Status
from jjg.procedures.core.text import LANGUAGES, Text
from jjg.sessions.export.result_lines import DRAFT, Line, Result, nominals_mg, session_results, units_of
from jjg.sessions.export.tables import writable
from jjg.sessions.issue.sealing import issuer_of
from jjg.sessions.lab.folder import Lab
from jjg.sessions.store.opening import Opened

_ROOT = {"xmlns:dcc": "https://ptb.de/dcc", "xmlns:si": "https://ptb.de/si", "schemaVersion": "3.3.0"}
_BLANK = "—"
_COVERAGE = "0.9545"  # of k = 2, and of Student's t where that is used
_CLIMATE = {
    "temperature_c": Text("环境温度", "Temperature"),
    "humidity_pct": Text("相对湿度", "Relative humidity"),
    "pressure_hpa": Text("大气压力", "Air pressure"),
}

Child = Element | None
Words = Text | str


def _tag(name: str) -> str:
    return name if ":" in name else f"dcc:{name}"


def _node(name: str, *children: Child, **attributes: str) -> Element:
    element = Element(_tag(name), attributes)
    element.extend(child for child in children if child is not None)
    return element


def _some(name: str, *children: Child) -> Child:
    """A list, which the schema does not allow to be empty."""
    element = _node(name, *children)
    return element if len(element) else None


def _leaf(name: str, value: object, **attributes: str) -> Child:
    if value is None:
        return None
    element = _node(name, **attributes)
    element.text = f"{value:f}" if isinstance(value, Decimal) else writable(str(value)).strip() or _BLANK
    return element


def _words(name: str, words: Words | None) -> Element:
    if isinstance(words, Text):
        return _node(name, *(_leaf("content", words(lang), lang=lang) for lang in LANGUAGES))
    return _node(name, _leaf("content", words or _BLANK))


def _identification(issuer: str, value: str | None, name: Text) -> Child:
    if not value:
        return None
    return _node("identification", _leaf("issuer", issuer), _leaf("value", value), _words("name", name))


def _contact(tag: str, name: Element, address: str | None = None) -> Element:
    return _node(tag, name, _node("location", _words("further", address)))


def _real(value: Decimal, quantity: str, *more: Child) -> Element:
    return _node("si:real", _leaf("si:value", value), _leaf("si:unit", units_of(quantity)[1]), *more)


def _conformity(status: str | None) -> Child:
    return _leaf("conformity", status) if status in (Status.PASS, Status.FAIL) else None


def _core(session: Session) -> Element:
    record, seal = session.record, session.seal
    replaces = session.revision.replaces if session.revision else None
    amended = _leaf("typeOfChange", "substituted"), _leaf("replacedUniqueIdentifier", replaces)
    return _node(
        "coreData",
        _leaf("countryCodeISO3166_1", "CN"),
        *(_leaf("usedLangCodeISO639_1", lang) for lang in LANGUAGES),
        _leaf("mandatoryLangCodeISO639_1", "zh"),
        _leaf("uniqueIdentifier", seal.number if seal else f"{DRAFT.en} {record.number or ''}"),
        _some(
            "identifications",
            _identification("calibrationLaboratory", record.number, Text("原始记录编号", "Record number")),
            _identification("calibrationLaboratory", record.order, Text("委托单号", "Order number")),
            _identification(
                "calibrationLaboratory",
                seal.digest if seal else None,
                Text("原始记录的 SHA-256 摘要", "SHA-256 digest of the session"),
            ),
        ),
        _leaf("beginPerformanceDate", record.started or record.date),
        _leaf("endPerformanceDate", record.date),
        _leaf("performanceLocation", "laboratory"),
        _leaf("issueDate", seal.at.date() if seal and seal.at else None),
        _node("reportAmendedSubstituted", *amended) if replaces else None,
    )


def _items(opened: Opened, piece_ids: dict[str, str]) -> Element:
    instrument, nominals = opened.session.instrument, nominals_mg(opened)
    pieces = [
        _node(
            "item",
            _words("name", piece),
            _node("identifications", _identification("calibrationLaboratory", piece, Text("编号", "Id"))),
            _node(
                "itemQuantities",
                _node(
                    "itemQuantity",
                    _words("name", Text("标称值", "Nominal value")),
                    _real(nominals[piece], "mg"),
                    refType="basic_nominalValue",
                ),
            )
            if piece in nominals
            else None,
            id=xml_id,
        )
        for piece, xml_id in piece_ids.items()
    ]
    serial = _identification("manufacturer", instrument.serial or _BLANK, Text("出厂编号", "Serial number"))
    item = _node(
        "item",
        _words("name", instrument.name or opened.procedure.title),
        _words("description", opened.session.describe()),
        _node("manufacturer", _words("name", instrument.maker)) if instrument.maker else None,
        _leaf("model", instrument.model),
        _node("identifications", serial),
        _some("subItems", *pieces),
    )
    return _node("items", item)


def _people(session: Session) -> Element:
    record = session.record
    roles = {"verifier": record.verifier or _BLANK, "checker": record.checker, "approver": record.approver}
    people = [
        _node(
            "respPerson",
            _node("person", _words("name", name)),
            _leaf("role", role),
            _leaf("mainSigner", "true" if role == "approver" else None),
        )
        for role, name in roles.items()
        if name
    ]
    return _node("respPersons", *people)


def _verdict(judged: dict[str, Any], regulation: str, **attributes: str) -> Element:
    """The whole session's, or one piece's. `date` is the last day of validity."""
    declaration = OUTCOME_WORDS[judged["verdict"]]
    if judged["valid_until"]:
        declaration = Text(
            "{it}，有效期至 {day}", "{it}, valid until {day}", it=declaration, day=judged["valid_until"]
        )
    return _node(
        "statement",
        _words("name", Text("检定结论", "Conclusion")),
        _leaf("norm", regulation),
        _words("declaration", declaration),
        _leaf("date", judged["valid_until"]),
        _conformity(judged["verdict"]),
        refType="basic_conformity",
        **attributes,
    )


def _statements(opened: Opened, results: dict[str, Any], piece_ids: dict[str, str]) -> Element:
    regulation = opened.procedure.regulation
    draft = Text("草稿：尚未签发，不是证书", "DRAFT: not issued, and not a certificate")
    return _node(
        "statements",
        None
        if opened.session.seal
        else _node("statement", _words("declaration", draft), _leaf("valid", "false")),
        _verdict(results, regulation),
        *(_verdict(piece, regulation, refId=piece_ids[piece["id"]]) for piece in results.get("subjects", ())),
    )


def _laboratory(issuer: Issuer) -> Element:
    names = _leaf("content", issuer.name or _BLANK, lang="zh"), _leaf("content", issuer.name_en, lang="en")
    code = _leaf("calibrationLaboratoryCode", issuer.authorisation)
    return _node("calibrationLaboratory", code, _contact("contact", _node("name", *names), issuer.address))


def _equipment(used: Certified) -> Element:
    identifications = _some(
        "identifications",
        _identification("calibrationLaboratory", used.id, Text("编号", "Id")),
        _identification("manufacturer", used.serial, Text("出厂编号", "Serial number")),
        _identification("other", used.certificate, Text("证书编号", "Certificate")),
    )
    until = Text("有效期至 {day}", "valid until {day}", day=used.valid_until or _BLANK)
    name = _words("name", used.name or used.id)
    return _node(
        "measuringEquipment", name, _words("description", until), _leaf("model", used.model), identifications
    )


def _climate(session: Session, quantity: str) -> Child:
    read = [value for row in session.environment.readings if (value := getattr(row, quantity)) is not None]
    if not read:
        return None
    ends = {Text("最低", "lowest"): min(read), Text("最高", "highest"): max(read)}
    data = [_node("quantity", _words("name", name), _real(value, quantity)) for name, value in ends.items()]
    return _node("influenceCondition", _words("name", _CLIMATE[quantity]), _node("data", *data))


def _uncertainty(result: Result, line: Line) -> Child:
    if line.quantity != "correction_mg" or not (
        result.values.get("uncertainty_mg") and result.values.get("k")
    ):
        return None
    expanded = _node(
        "si:expandedMU",
        _leaf("si:valueExpandedMU", result.values["uncertainty_mg"]),
        _leaf("si:coverageFactor", result.values["k"]),
        _leaf("si:coverageProbability", _COVERAGE),
    )
    return _node("si:measurementUncertaintyUnivariate", expanded)


def _quantity(result: Result, line: Line) -> Element:
    if isinstance(line.value, Decimal):
        value = _real(line.value, line.quantity, _uncertainty(result, line))
    else:
        spelt = str(line.value).lower() if isinstance(line.value, bool) else str(line.value or _BLANK)
        value = _words("noQuantity", spelt)
    ends = [
        ("basic_toleranceLimitLower", Text("下限", "lower limit"), line.low),
        ("basic_toleranceLimitUpper", Text("上限", "upper limit"), line.high),
    ]
    limits = [
        _node("quantity", _words("name", name), _real(end, line.quantity), refType=kind)
        for kind, name, end in ends
        if isinstance(end, Decimal)
    ]
    judged = _some("measurementMetaData", _some("metaData", _conformity(line.status), _some("data", *limits)))
    return _node("quantity", _words("name", line.label), value, judged, refType=f"jjg_{line.quantity}")


def _result(result: Result, piece_ids: dict[str, str]) -> Element:
    name = Text("{title} {of}", "{title} {of}", title=result.title, of=result.subject or "")
    outcome = Text(
        "条款 {clause}：{it}", "clause {clause}: {it}", clause=result.clause, it=OUTCOME_WORDS[result.status]
    )
    data = _some("data", *(_quantity(result, line) for line in result.lines))
    return _node(
        "result",
        _words("name", name),
        _words("description", outcome),
        _node("data", _words("text", outcome)) if data is None else data,
        refType=f"jjg_{result.id}",
        **({"refId": piece_ids[result.subject]} if result.subject in piece_ids else {}),
    )


def _measurements(opened: Opened, found: list[Result], piece_ids: dict[str, str]) -> Element:
    session, procedure = opened.session, opened.procedure
    items = [result for result in found if result.section == "item" and result.status != Status.NOT_REQUIRED]
    method = _node("usedMethod", _words("name", procedure.title), _leaf("norm", procedure.regulation))
    measurement = _node(
        "measurementResult",
        _words("name", OCCASIONS[session.kind]),
        _node("usedMethods", method),
        _some(
            "measuringEquipments",
            *map(_equipment, session.certified),
        ),
        _some("influenceConditions", *(_climate(session, quantity) for quantity in _CLIMATE)),
        _node("results", *(_result(item, piece_ids) for item in items)),
    )
    return _node("measurementResults", measurement)


def export_dcc(opened: Opened, lab: Lab) -> bytes:
    session, seal = opened.session, opened.session.seal
    results, found = session_results(opened)
    if session.record.date is None:
        message = Text("数字校准证书必须有日期；请填写", "a DCC must have a date; fill it in")
        raise JjgError(message, ("record", "date"))
    piece_ids = {piece["id"]: f"piece{n}" for n, piece in enumerate(results.get("subjects", ()), 1)}
    software = _node(
        "software", _words("name", "jjg"), _leaf("release", seal.version if seal else __version__)
    )
    administrative = _node(
        "administrativeData",
        _node("dccSoftware", software),
        _core(session),
        _items(opened, piece_ids),
        _laboratory(seal.laboratory if seal else issuer_of(lab)),
        _people(session),
        _contact("customer", _words("name", session.record.client)),
        _statements(opened, results, piece_ids),
    )
    root = _node(
        "digitalCalibrationCertificate", administrative, _measurements(opened, found, piece_ids), **_ROOT
    )
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
