"""The instruments that lab.toml says are connected."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from jjg.hardware.connection import Connection, read_connection
from jjg.hardware.corrections import check_corrections
from jjg.hardware.instrument import Instrument
from jjg.hardware.ports import COMMON_SERIAL
from jjg.hardware.protocols.parameters import ROLES
from jjg.hardware.protocols.registry import protocol_named
from jjg.procedures.core.errors import JjgError, spell
from jjg.procedures.core.parsing import narrow
from jjg.procedures.core.text import Text

ANY_ADAPTER = Text(
    "几台仪器的 USB 转接器序列号相同，可能接错；请按 F2 核对端口并重新保存",
    "its USB adapter has the same serial number as another's; press F2, check its port and save it again",
)


class Station:
    """Entries without a `connection` are left out. No port is opened before an instrument's `start`."""

    def __init__(self, entries: Iterable[Mapping[str, object]], lab_folder: Path | None = None) -> None:
        self.instruments: dict[str, Instrument] = {}
        connected = [entry for entry in entries if entry.get("connection")]
        adapters = Counter(map(_common_serial, connected))
        for entry in connected:
            serial = _common_serial(entry)
            instrument = instrument_of(
                entry, lab_folder, ANY_ADAPTER if serial and adapters[serial] > 1 else None
            )
            self.instruments.setdefault(instrument.id, instrument)

    def find(self, role: str, id: str | None = None) -> Instrument | None:
        """The instrument with this id if it has this role; without an id, the first that has."""
        able = (found for found in self.instruments.values() if found.role == role and id in (None, found.id))
        return min(able, key=lambda instrument: instrument.fault is not None, default=None)

    def close(self) -> None:
        for instrument in self.instruments.values():
            instrument.stop(wait=False)
        for instrument in self.instruments.values():
            instrument.stop()


def _common_serial(entry: Mapping[str, object]) -> str:
    """The adapter's serial number, if that is all that finds it and other adapters have it too."""
    table = entry.get("connection")
    if not isinstance(table, Mapping) or table.get("usb_location"):
        return ""
    serial = str(table.get("usb_serial", ""))
    return serial if COMMON_SERIAL.fullmatch(serial) else ""


def instrument_of(
    entry: Mapping[str, object], lab_folder: Path | None = None, doubt: Text | None = None
) -> Instrument:
    """Bad settings give an instrument whose `fault` says what is wrong with them."""
    id_, serial = (narrow(str(entry.get(key, ""))) for key in ("id", "serial"))
    name = str(entry.get("name", "")).strip()
    table = entry.get("connection")
    try:
        connection = read_connection(table)
        role = connection.role or ("balance" if "division_mg" in entry else connection.driver.role)
        check_corrections(connection.corrections, role)
    except JjgError as error:
        fault = Text(
            "lab.toml：{key}：{why}",
            "lab.toml: {key}: {why}",
            key=spell(("connection", *error.key)),
            why=error.message,
        )
        return Instrument(id_ or name, name, _likely_role(table), Connection("generic"), fault=fault)
    return Instrument(id_ or name, name, role, connection, serial=serial, doubt=doubt, lab_folder=lab_folder)


def _likely_role(table: object) -> str:
    """So that the fault shows in the panel where the instrument is missed."""
    if isinstance(table, Mapping):
        if str(table.get("role")) in ROLES:
            return str(table["role"])
        with suppress(JjgError):
            return protocol_named(str(table.get("protocol"))).role
    return "balance"
