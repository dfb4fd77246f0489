"""Live instruments and stopwatches, a line each."""

from __future__ import annotations

import time
from collections.abc import Sequence
from decimal import Decimal

from jjg.calc.air import air_density
from jjg.calc.rounding import to_places
from jjg.hardware.handsfree import Phase
from jjg.hardware.instrument import Instrument, Snapshot
from jjg.hardware.reading import State
from jjg.procedures.core.text import Text
from jjg.tui.controller.acquisition import Bench
from jjg.tui.controller.climate import climate_warning
from jjg.tui.controller.stopwatch import Stopwatch
from jjg.tui.instrument_lines import CLIMATE_SIGNS, value_of
from jjg.tui.lines import Line, fit, span

_LEVELS = "▁▂▃▄▅▆▇█"
_PHASES = {
    Phase.UNLOAD: Text("请取下载荷", "take the load off"),
    Phase.LOAD: Text("请放上砝码", "put it on"),
    Phase.WRONG_LOAD: Text("载荷不对", "wrong load"),
    Phase.SETTLING: Text("等待", "wait"),
    Phase.UNSTABLE: Text("等待稳定", "settling"),
    Phase.NEVER_STABLE: Text("一直不稳定", "it never settles"),
}


def sparkline(values: Sequence[Decimal], width: int) -> str:
    """The last values, each as a bar between the least and the greatest of them."""
    values = values[-width:]
    low, high = min(values, default=0), max(values, default=0)
    return "".join(_LEVELS[int((value - low) * 7 / (high - low)) if high > low else 0] for value in values)


def _fault(instrument: Instrument, seen: Snapshot, lang: str) -> Line | None:
    name = span(f" {instrument.id} ", "strong")
    if seen.problem:
        return [name, span(f"✗ {seen.problem(lang)}", "fail")]
    if seen.reading is None:
        return [name, span(Text("… 正在连接", "… connecting")(lang), "dim")]
    if seen.stale:
        words = Text(
            "✗ 示值已过时 {age} s，不能取用",
            "✗ stale for {age} s; it cannot be taken",
            age=int(seen.age_s or 0),
        )
        return [name, span(words(lang), "fail")]
    return None


def _guidance(bench: Bench, lang: str) -> Line:
    if bench.request:
        return [span(Text("  等待稳定示值…（Esc 取消）", "  waiting for stability… (Esc)")(lang), "warning")]
    if not bench.hands_free:
        return []
    phase, watcher = bench.phase, bench.watcher
    step = _PHASES[phase](lang) if phase in _PHASES else Text("暂停", "paused")(lang)
    if watcher and phase is Phase.SETTLING:
        step += f" {watcher.remaining_s(time.monotonic()):.0f} s"
    return [
        span(
            Text("  免按键：{step}", "  hands-free: {step}", step=step)(lang),
            "fail" if phase is Phase.WRONG_LOAD else "key",
        )
    ]


def _instrument_line(bench: Bench, instrument: Instrument, lang: str) -> Line:
    seen = instrument.snapshot()
    if (fault := _fault(instrument, seen, lang)) or seen.reading is None:
        return fault or []
    name, reading = span(f" {instrument.id} ", "strong"), seen.reading
    if doubt := bench.doubt(instrument):
        return [name, span(f"? {doubt(lang)}", "warning")]
    value = value_of(reading) if reading.measured else "—"
    sign, tone = (
        ("●", "pass") if reading.state is State.STABLE else ("○", "warning" if reading.measured else "fail")
    )
    return [
        name,
        *fit([span(value, "strong")], max(15, len(value)), right=True),
        *fit([span(f" {sign} {reading.state.label(lang)}", tone)], 12),
        span(f"{int(seen.age_s or 0)} s {sparkline(seen.trend, 10):10}", "dim"),
        *_guidance(bench, lang),
    ]


def _climate_line(bench: Bench, lang: str) -> Line:
    sensors, (values, _) = bench.climate.sensors, bench.climate.present()
    for sensor in sensors:
        seen = sensor.snapshot()
        if fault := _fault(sensor, seen, lang):
            return fault
        if seen.doubt:
            return [span(f" {sensor.id} ", "strong"), span(f"? {seen.doubt(lang)}", "warning")]
    shown = [f"{values[name]:f} {unit}" for name, unit in CLIMATE_SIGNS.items() if name in values]
    if len(shown) == len(CLIMATE_SIGNS):
        shown.append(f"ρa {air_density(*(float(values[name]) for name in CLIMATE_SIGNS)):.4f} kg/m³")
    seen = sensors[0].snapshot()
    ids = "+".join(sensor.id for sensor in sensors)
    return [
        span(f" {ids} ", "strong"),
        span("  ".join(shown)),
        span(f"  {int(seen.age_s or 0)} s {sparkline(seen.trend, 10)}", "dim"),
    ]


def _stopwatch_line(watch: Stopwatch, lang: str) -> Line:
    now = time.monotonic()
    due = f" / {watch.due_s} s" if watch.due_s else ""
    line = [
        span(f" {watch.cell.field.label(lang)} "),
        span(f" {int(watch.elapsed_s(now))} s{due} ", "alarm" if watch.is_due(now) else "typing"),
    ]
    if (travel := watch.travel()) and travel[0]:
        positions = [position for _, position in watch.track]
        plot = sparkline(positions[:: max(1, -(-len(positions) // 24))], 24)
        line += [
            span(f" {travel[1]:f} mm  {to_places(travel[1] * 60 / travel[0], 2)} mm/min "),
            span(plot, "key"),
        ]
    return line


def panel_lines(bench: Bench, lang: str) -> list[Line]:
    lines = [_stopwatch_line(watch, lang) for watch in bench.timing.running.values()]
    if bench.instrument:
        lines.append(_instrument_line(bench, bench.instrument, lang))
    if bench.climate.sensors:
        lines.append(_climate_line(bench, lang))
    if not bench.desk.editor.read_only and (warning := climate_warning(bench.desk.report)):
        lines.append([span(f" ! {warning(lang)}", "warning")])
    return lines
