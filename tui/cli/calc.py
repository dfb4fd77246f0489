"""`jjg calc`: answers from the regulations' tables and formulas, without a session."""

from __future__ import annotations

import argparse

from jjg.tui.cli.quick_questions import Command, answer_line, print_json, print_warnings

_COMMAND = Command("calc", checks=False)
EXAMPLES = [_COMMAND.example(name) for name in _COMMAND.questions]
configure = _COMMAND.configure


def run(args: argparse.Namespace) -> int:
    reply = _COMMAND.answer(args)
    if reply and args.json:
        print_json(args.question, reply, args.lang)
    elif reply:
        print("\n".join(answer_line(answer, args.lang) for answer in reply.answers))
        print_warnings(reply, args.lang)
    return 0
