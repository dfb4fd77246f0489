"""`jjg demo`: the app on a scratch laboratory, which is removed afterwards."""

from __future__ import annotations

import argparse
import os
import shutil
import tempfile
from datetime import date
from pathlib import Path

from jjg.procedures.core.text import Text
from jjg.procedures.registry import PROCEDURES
from jjg.sessions.archive.sample_years import OPERATOR
from jjg.sessions.store.editor import now
from jjg.tui import demo
from jjg.tui.cli.app import has_terminal
from jjg.tui.cli.check import check_files

EXAMPLES = ["jjg demo", "jjg demo jjg99"]

_WELCOME = Text(
    "演示：数据和仪器都是模拟的，退出后即删除。称量时按空格取数，或按 F5 免按键称量。",
    "Demo: all is simulated, and removed when you quit. When weighing, Space takes a reading and F5 goes "
    "hands-free.",
)


def configure(parser: argparse.ArgumentParser, lang: str) -> None:
    words = Text("直接打开这个规程的表格", "go straight to this procedure's form")
    parser.add_argument("procedure", nargs="?", choices=list(PROCEDURES), help=words(lang))


def run(args: argparse.Namespace) -> int:
    with tempfile.TemporaryDirectory(prefix="jjg-demo-", ignore_cleanup_errors=True) as scratch:
        os.environ["JJG_STATE"] = str(Path(scratch, "state"))
        folder, lab = Path(scratch, "lab"), demo.lab_document(date.today())
        if not has_terminal():
            demo.fill_lab(folder, lab, now())
            samples = [
                folder / "sessions" / "samples" / f"{id_}.toml"
                for id_ in PROCEDURES
                if args.procedure in (None, id_)
            ]
            status = check_files(list(map(str, samples)), args.lang)
            print(
                Text(
                    "以上是模拟记录；界面需要终端。",
                    "Those sessions are simulated. The app itself needs a terminal.",
                )(args.lang)
            )
            return status
        from jjg.tui.app import JjgApp, run_app

        with demo.Simulation(lab) as simulation:
            fresh = demo.fill_lab(folder, lab, now())
            app = JjgApp(folder, OPERATOR, args.lang)
            app.attendant = simulation.attend

            def clean_up() -> None:
                simulation.close()
                shutil.rmtree(scratch, ignore_errors=True)

            app.clean_up = clean_up
            if args.procedure:
                demo.wait_for_climate(app.station)
                app.open_session(fresh[args.procedure], fresh=True)
            app.say(_WELCOME, "key")
            return run_app(app)
