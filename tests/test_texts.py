"""No text lacks either language."""

import ast
import re
from string import Formatter

from tests.commands import ROOT

PACKAGES = ("calc", "procedures", "sessions", "hardware", "tui")
CHINESE = re.compile("[\u4e00-\u9fff]")
# The key that changes the language is labelled in the other one.
MEANT = {("English", "中文")}


def places(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def texts():
    for path in sorted(path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            is_text = isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Text"
            if is_text and all(isinstance(argument, ast.Constant) for argument in node.args):
                yield (
                    f"{path.relative_to(ROOT)}:{node.lineno}",
                    *(a.value for a in node.args),
                    [k.arg for k in node.keywords],
                )


def faults(zh, en, given):
    if bool(zh.strip()) != bool(en.strip()):
        yield "one language is empty"
    if CHINESE.search(en) and not re.search("[a-z]{3}", en):
        yield "the English is Chinese"
    if not CHINESE.search(zh) and re.search(r"[a-z]{3,} [a-z]{3,}", re.sub(r"\{\w+\}|jjg", "", zh)):
        yield "the Chinese is English"
    if given and None not in given and places(zh) | places(en) != set(given):
        yield "the places differ from the arguments"


def test_every_text_has_both_languages():
    found = list(texts())
    assert len(found) > 1000
    assert [
        (where, fault)
        for where, zh, en, given in found
        if (zh, en) not in MEANT
        for fault in faults(zh, en, given)
    ] == []


def test_the_ledger_and_the_register_keep_their_own_names():
    assert [where for where, zh, en, _ in texts() if "ledger" in en and "台账" in zh] == []
    assert [where for where, zh, en, _ in texts() if "the register" in en and "登记簿" in zh] == []


def test_the_check_finds_a_missing_language():
    assert list(faults("no such file", "no such file", [])) == ["the Chinese is English"]
    assert list(faults("{a} 个", "{b} pieces", ["a"])) == ["the places differ from the arguments"]
