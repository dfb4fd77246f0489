"""`jjg calc`: quick answers from the regulations' tables and formulas, without a session."""

from __future__ import annotations

import argparse
import sys
from importlib import import_module

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.parsing import quoted
from jjg.procedures.core.text import Text
from jjg.tui.cli.parser import add_json
from jjg.tui.cli.questions.asking import Reply, with_their_units
from jjg.tui.terminal import printable, tell

# Each question's module, its values (optional ones in brackets), an example of them, and what it answers.
# The function has the question's name.
QUESTIONS = {
    "mpe": (
        "weights",
        "NOMINAL CLASS",
        "200g F1",
        Text("砝码的最大允许误差", "a weight's maximum permissible error"),
    ),
    "air-density": (
        "weights",
        "TEMPERATURE HUMIDITY PRESSURE [CO2]",
        "20 50 1013.25",
        Text("空气密度；依次为 °C、%、hPa、ppm（400）", "the density of air, from °C, %, hPa and ppm (400)"),
    ),
    "water-density": (
        "tanks",
        "TEMPERATURE",
        "20.5",
        Text("纯水的密度；°C", "the density of pure water, from °C"),
    ),
    "gravity": (
        "pistons",
        "CITY|LATITUDE [ALTITUDE]",
        "beijing",
        Text(
            "重力加速度；城市（汉字或拼音），或纬度（°）和海拔（m）",
            "g in a listed city, or from latitude (°) and altitude (m)",
        ),
    ),
    "true-mass": (
        "weights",
        "MASS DENSITY|MATERIAL",
        "1kg 7950",
        Text("由约定质量求真空中质量；密度为 kg/m³", "true mass from conventional mass and density (kg/m³)"),
    ),
    "conventional-mass": (
        "weights",
        "MASS DENSITY|MATERIAL",
        "200.0003g brass",
        Text("由真空中质量求约定质量", "conventional mass from true mass"),
    ),
    "tank-volume": (
        "tanks",
        "VOLUME TEMPERATURE MATERIAL|EXPANSION",
        "100L 28 stainless",
        Text(
            "由 20 °C 容量（L）求金属量器在某温度下的容量",
            "what a tank holds at a temperature, from its litres at 20 °C",
        ),
    ),
    "piston-mass": (
        "pistons",
        "PRESSURE AREA CITY|G|tank-gauge [MATERIAL]",
        "-0.01MPa 1.0016 jinan",
        Text(
            "专用砝码应有的质量；面积为 cm²，材料默认为钢",
            "what a piston gauge's mass should weigh; cm², steel by default",
        ),
    ),
    "piston-temperature": (
        "pistons",
        "PRESSURE TEMPERATURE [ALPHA1] [ALPHA2]",
        "200kPa 31",
        Text(
            "JJG 451 的温度修正；线膨胀系数默认为钢的 11e-6",
            "JJG 451's temperature correction; steel's 11e-6 by default",
        ),
    ),
    "pressure": (
        "pistons",
        "PRESSURE",
        "1.6kgf/cm2",
        Text("换算 Pa、kPa、MPa 和 kgf/cm²", "a pressure in Pa, kPa, MPa and kgf/cm²"),
    ),
}
EXAMPLES = [f"jjg calc {name} {example}" for name, (_, _, example, _) in QUESTIONS.items()]


def _described(name: str, lang: str) -> str:
    _, values, _, purpose = QUESTIONS[name]
    return f"  {name} {values}\n      {purpose(lang)}"


def _menu(lang: str) -> str:
    return "\n".join([Text("可以查：", "questions:")(lang), *(_described(name, lang) for name in QUESTIONS)])


def _usage(name: str, lang: str) -> str:
    example = Text("例如：{line}", "for example: {line}", line=f"jjg calc {name} {QUESTIONS[name][2]}")
    return f"{_described(name, lang)}\n  {example(lang)}"


def configure(parser: argparse.ArgumentParser, lang: str) -> None:
    parser.description = printable(f"{parser.description}\n\n{_menu(lang)}", lines=True)
    parser.usage = "%(prog)s [--json] QUESTION VALUE..."
    asked = Text("上列问题之一", "one of the questions above")
    parser.add_argument("question", nargs="?", metavar="QUESTION", help=asked(lang))
    # The remainder, since argparse would take a value such as -0.01MPa for an option.
    values = Text("按所列顺序；数字可以带单位", "in the order listed; a number may carry its unit")
    parser.add_argument("values", nargs=argparse.REMAINDER, metavar="VALUE", help=values(lang))
    as_json = Text("输出一行 JSON，数值不修约", "print one line of JSON, with unrounded values")
    add_json(parser, as_json, lang)


def ask(name: str, words: list[str]) -> Reply:
    module, expected, _, _ = QUESTIONS[name]
    values, places = with_their_units(words), expected.split()
    if option := next((word for word in values if word.startswith("--")), None):
        raise JjgError(
            Text(
                "没有选项 {found}；各值按顺序直接写出",
                "there is no option {found}; give the values in order",
                found=quoted(option),
            )
        )
    if len(values) > len(places):
        raise JjgError(
            Text("多了一个值 {found}", "{found} is one value too many", found=quoted(values[len(places)]))
        )
    if lacking := [place for place in places[len(values) :] if not place.startswith("[")]:
        raise JjgError(Text("还缺 {what}", "missing: {what}", what=" ".join(lacking)))
    reply = Reply()
    getattr(import_module(f"jjg.tui.cli.questions.{module}"), name.replace("-", "_"))(reply, *values)
    return reply


def run(args: argparse.Namespace) -> int:
    name, lang = (args.question or "").lower(), args.lang
    if name not in QUESTIONS:
        wrong = Text("没有 {found} 这个问题", "there is no question {found}", found=quoted(args.question))
        what = wrong if name else Text("要查什么？", "which question?")
        raise JjgError(
            Text("jjg calc：{what}\n{menu}", "jjg calc: {what}\n{menu}", what=what, menu=_menu(lang))
        )
    if {"-h", "--help"} & set(args.values):
        print(printable(_usage(name, lang), lines=True))
        return 0
    try:
        reply = ask(name, [word for word in args.values if word not in ("--json", "--")])
    except JjgError as error:
        message = Text(
            "jjg calc {name}：{why}\n{usage}",
            "jjg calc {name}: {why}\n{usage}",
            name=name,
            why=printable(error.message(lang)),
            usage=_usage(name, lang),
        )
        raise JjgError(message) from None
    if args.json or "--json" in args.values:
        _print_json(name, reply, lang)
        return 0
    for line in reply.lines:
        print(printable(line(lang)))
    sys.stdout.flush()
    for warning in reply.warnings:
        tell(Text("注意：{what}", "warning: {what}", what=warning), lang)
    return 0


def _print_json(name: str, reply: Reply, lang: str) -> None:
    """Only the warnings depend on the language."""
    import json

    result = {
        "question": name,
        "answers": reply.answers,
        "warnings": [doubt(lang) for doubt in reply.warnings],
    }
    print(json.dumps(result, default=lambda clause: clause("en")))
