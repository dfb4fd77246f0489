"""Asking who signs. A checker is asked for only where no review in the app stands."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from jjg.procedures.core.blocks import line
from jjg.procedures.core.document import without_blanks
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.form import Block, Need, cell
from jjg.procedures.core.text import Text
from jjg.sessions.issue.reviewing import Standing, standing
from jjg.tui.base import BaseApp
from jjg.tui.screens.dialog import DialogScreen
from jjg.tui.screens.issue.batch import Candidate, Signers


def ask_signers(
    app: BaseApp, candidates: Sequence[Candidate], known: Signers, then: Callable[[Signers], object]
) -> None:
    ready = [each for each in candidates if each.is_ready]
    needs = {"approver": Need.NEEDED} | ({"number": Need.OPTIONAL} if len(candidates) == 1 else {})
    if any(each.needs_checker for each in ready):
        needs = {"checker": Need.NEEDED} | needs
    elif len(candidates) == 1 and standing(ready[0].editor.state) is Standing.NONE:
        needs = {"checker": Need.OPTIONAL} | needs
        known = Signers(
            known.checker or ready[0].editor.state.session.record.checker, known.approver, known.number
        )
    verifiers = {each.editor.state.session.record.verifier for each in ready}
    names = {name: name for name in sorted(app.lab.settings.people, key=verifiers.__contains__)}

    def block(_answers: Signers) -> Block:
        return Block(
            [
                line(cell(Signers, (key,), needs[key], options=names if key != "number" else None))
                for key in needs
            ]
        )

    def done(signers: Signers) -> None:
        for key, need in needs.items():
            if need is Need.NEEDED and not getattr(signers, key):
                raise JjgError(Text("请填写这一项", "Fill this in"), (key,))
        then(signers)

    app.show(DialogScreen(Text("签名人", "Who signs"), Signers, done, without_blanks(vars(known)), block))
