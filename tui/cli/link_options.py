"""The options that `read` and `simulate` share."""

from __future__ import annotations

import argparse

from jjg.hardware.protocols.registry import PROTOCOLS
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text


def add_link_options(parser: argparse.ArgumentParser, lang: str, *, required: bool = True) -> None:
    parser.add_argument(
        "--protocol", required=required, metavar="P", choices=PROTOCOLS, help=", ".join(PROTOCOLS)
    )
    setting = Text(
        "lab.toml 中 connection 的一个键，如 baud=1200；可多次给出",
        "a key of `connection` in lab.toml, such as baud=1200; may be repeated",
    )
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help=setting(lang))


def given_settings(args: argparse.Namespace) -> dict[str, object]:
    """The keys of `connection` that the command line gives."""
    table: dict[str, object] = {}
    for setting in args.set:
        key, equals, value = setting.partition("=")
        if not equals:
            raise JjgError(
                Text("--set {found}：请写成 键=值", "--set {found}: write KEY=VALUE", found=setting)
            )
        table[key] = value
    return table | {"protocol": args.protocol} if args.protocol else table
