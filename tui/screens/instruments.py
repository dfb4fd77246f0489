"""The register's instruments and the computer's ports: the way into setting one up."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from jjg.hardware.instrument import Instrument
from jjg.hardware.ports import Port, list_ports
from jjg.procedures.core.document import Change, Document
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text
from jjg.sessions.lab.folder import Lab
from jjg.tui.instrument_lines import NO_PORTS, describe_port, link_of, remarks_of, state_of
from jjg.tui.keys import Binding
from jjg.tui.lines import Line, Span, span, tabulate, to_height, wrap
from jjg.tui.screens.base import Screen
from jjg.tui.screens.connection import ConnectionScreen, registered
from jjg.tui.screens.menu import ask_to_remove
from jjg.tui.shell import Shell
from jjg.tui.widgets.picker import Picker

DETAIL_LINES = 5


class Item(NamedTuple):
    """An entry of the register, a port that none of them uses, or with neither, any other port."""

    id: str = ""
    entry: Document | None = None
    port: Port | None = None


class InstrumentsScreen(Screen):
    title = Text("仪器", "Instruments")
    live = True
    help = (
        Text(
            "选一台仪器或一个端口，按 Enter 设置。只有光标所在的仪器会被打开；未登记的端口不会收到任何命令。",
            "Choose an instrument or a port, and press Enter to set it up. Only the instrument under the "
            "cursor is opened, and no command goes to a port that is not registered.",
        ),
    )

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._picker = Picker()
        self._borrowed: Instrument | None = None  # started for this screen alone
        self._items: list[Item] = []
        self._ports: list[Port] = []
        self.resumed()

    def resumed(self) -> None:
        self._ports = list_ports()
        connections = [instrument.connection for instrument in self.shell.station.instruments.values()]
        used = {connection.usb_serial or connection.port for connection in connections}
        before = [item.id for item in self._items]
        self._items = [
            *(Item(id_, entry) for id_, (_, entry) in registered(self.shell.lab).items()),
            *(
                Item(port=port)
                for port in self._ports
                if not {port.device, port.usb_serial or port.device} & used
            ),
            Item(),
        ]
        added = (place for place, item in enumerate(self._items) if item.id not in before)
        self._picker.index = next(added, min(self._picker.index, len(self._items) - 1))
        self._follow_cursor()

    def closed(self) -> None:
        if self._borrowed:
            self._borrowed.stop()
        self._borrowed = None

    def _instrument(self, item: Item) -> Instrument | None:
        return self.shell.station.instruments.get(item.id) if item.entry else None

    @property
    def _item(self) -> Item:
        return self._items[self._picker.index]

    def _follow_cursor(self) -> None:
        instrument = self._instrument(self._item)
        if instrument is not self._borrowed:
            self.closed()
        if instrument and not instrument.running:
            self._borrowed = instrument
            instrument.start()

    def press(self, key: str) -> bool:
        moved = self._picker.press(key, len(self._items))
        if moved:
            self._follow_cursor()
        return moved

    def _row(self, item: Item) -> list[Span]:
        lang, instrument = self.lang, self._instrument(item)
        if item.port:
            return [
                span(item.port.device),
                span(describe_port(item.port)),
                span(Text("空闲端口", "free port")(lang), "dim"),
            ]
        if not item.entry:
            return [span(Text("其他端口…", "Other port…")(lang))]
        names = [span(item.id, "strong"), span(str(item.entry.get("name", "")))]
        if not instrument:
            return [*names, span(Text("未连接", "not connected")(lang), "dim")]
        shown = instrument.running or instrument.fault
        return [
            *names,
            span(link_of(instrument)),
            state_of(instrument.snapshot(), lang) if shown else span(""),
        ]

    def _detail(self, width: int) -> Iterator[Line]:
        yield [span("─" * width, "dim")]
        if instrument := self._instrument(self._item):
            snapshot = instrument.snapshot()
            yield [span(" "), state_of(snapshot, self.lang)]
            yield from remarks_of(snapshot, self.lang, width - 1, indent=1)
        elif not self._ports:
            yield from wrap(NO_PORTS(self.lang), width - 1, indent=1)

    def body(self, width: int, height: int) -> list[Line]:
        rows = tabulate([self._row(item) for item in self._items], width - 3)
        room = height - DETAIL_LINES - 1
        listed = self._picker.lines(len(rows), rows.__getitem__, width, room)
        return [[], *to_height(listed, room), *self._detail(width)]

    def bindings(self) -> list[Binding]:
        return [
            Binding("enter", Text("设置", "set up"), self._set_up),
            Binding("f5", Text("刷新", "refresh"), self._refresh),
            Binding(
                "ctrl+d",
                Text("断开", "disconnect"),
                self._ask_to_disconnect,
                bool(self._instrument(self._item)),
            ),
        ]

    def _refresh(self) -> None:
        """Look for ports again, and read lab.toml again."""
        self.shell.reread_lab()
        self.shell.release_instruments()
        self.resumed()

    def _set_up(self) -> None:
        item, instrument = self._item, self._instrument(self._item)
        if instrument and instrument.fault:  # the form could only drop what it cannot read
            raise JjgError(
                Text(
                    "请在文件中改正后按 F5：{fault}",
                    "Mend the file, then press F5: {fault}",
                    fault=instrument.fault,
                )
            )
        self.shell.release_instruments()
        self.shell.push(ConnectionScreen(self.shell, self._ports, item.id, item.port))

    def _ask_to_disconnect(self) -> None:
        id_ = self._item.id
        if not self._instrument(self._item):
            return

        def removal(lab: Lab) -> list[Change]:
            return [
                Change((*place, "connection"), None)
                for known, (place, _) in registered(lab).items()
                if known == id_
            ]

        def disconnect() -> None:
            self.shell.change_lab(removal)
            self.resumed()

        question = Text(
            "从 lab.toml 中删除 {id} 的连接设置和修正值？仪器本身仍留在台账中。",
            "Remove the connection of {id}, with its corrections, from lab.toml? It stays in the register.",
            id=id_,
        )
        ask_to_remove(self.shell, self.title, question, disconnect)
