"""Who is working, in which laboratory, with which instruments."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING

from jjg.procedures.core.document import Change
from jjg.sessions.lab.folder import Lab, change_lab

if TYPE_CHECKING:
    from jjg.hardware.station import Station
    from jjg.sessions.archive.index import Index


class Workplace:
    def __init__(self, lab: Lab, operator: str, lang: str) -> None:
        self.lab = lab
        self.operator = operator
        self.lang = lang
        self._station: Station | None = None

    def work_as(self, name: str) -> None:
        self.operator = name

    @property
    def station(self) -> Station:
        """The connected instruments. Each holds its port from its `start` until `release_instruments`."""
        if self._station is None:
            from jjg.hardware.station import Station

            register = self.lab.register
            self._station = Station([*register.balances, *register.equipment], self.lab.folder)
        return self._station

    def release_instruments(self) -> None:
        station, self._station = self._station, None
        if station:
            station.close()

    @cached_property
    def index(self) -> Index:
        from jjg.sessions.archive.index import Index

        return Index(self.lab)

    def reread_lab(self) -> None:
        """Take up what has been changed in lab.toml by hand, or at another bench."""
        lab = self.lab.reread()
        if lab.document != self.lab.document:
            self.lab = lab
            self.release_instruments()

    def change_lab(self, changes: Callable[[Lab], Iterable[Change]]) -> None:
        """Change lab.toml. Instruments are then connected anew, as it now says."""
        self.lab.require_present()
        self.lab = change_lab(self.lab.folder, self.operator, changes)
        self.release_instruments()
