"""hurried_app.py HOURS JJG-ARGUMENTS: the app, in which F12 makes that many hours pass as fast as they can.

Each instrument's last frame is decoded and published again as often as it would have come, every
live frame is drawn, and the room is logged every ten minutes.
"""

from __future__ import annotations

import sys
import threading
import time

from jjg.hardware.decoder import Decoder
from jjg.hardware.reading import Sample
from jjg.hardware.refining import Refiner
from jjg.tui import app
from jjg.tui.cli import main
from jjg.tui.controller.climate import INTERVAL_S
from jjg.tui.shell import Shell

HOURS = int(sys.argv.pop(1))
_drawn = threading.Event()
_press, _frame = Shell.press, Shell.frame


def _pass_the_day(shell: Shell) -> None:
    form = shell.screen
    running = [its for its in shell.station.instruments.values() if its.running]
    assert len(running) == 3
    feeds = [(its, Decoder(its.connection), Refiner(its.connection, its.role)) for its in running]
    for step in range(1, round(HOURS * 3600 / INTERVAL_S) + 1):
        for tick in range(round(INTERVAL_S / app.LIVE_S)):
            for instrument, decoder, refiner in feeds:
                each = app.LIVE_S / instrument.connection.period_s
                for _ in range(int((tick + 1) * each) - int(tick * each)):
                    reading, now = decoder.decode(instrument.snapshot().reading.raw), time.monotonic()
                    instrument._publish(Sample(reading, now, now), refiner)
            _drawn.clear()
            shell.wake()
            _drawn.wait()
        with form.desk.lock:
            form.bench.climate.log()
        shell.say(f"{step * INTERVAL_S / 60:.0f} minutes have passed")


def press(shell: Shell, key: str) -> None:
    if key == "f12":
        threading.Thread(target=_pass_the_day, args=(shell,), daemon=True).start()
    else:
        _press(shell, key)


def frame(shell: Shell, width: int, height: int) -> object:
    lines = _frame(shell, width, height)
    _drawn.set()
    return lines


Shell.press, Shell.frame = press, frame
sys.exit(main())
