"""Issuing a session, or what is in the way of that; and its documents, as drafts or reprints."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.report import Status, Verdict
from jjg.procedures.core.text import Text, joined, say
from jjg.sessions.export.writing import PAPERS, write_documents
from jjg.sessions.issue import issuing, revising, sealing
from jjg.sessions.issue.ledger import Ledger
from jjg.sessions.issue.reviewing import Standing, standing
from jjg.sessions.issue.signers import remember_signers
from jjg.sessions.issue.verifying import verify
from jjg.sessions.store.editor import Editor
from jjg.tui import summary
from jjg.tui.keys import Binding
from jjg.tui.lines import Line, span, wrap
from jjg.tui.screens.base import Screen
from jjg.tui.screens.menu import Choice
from jjg.tui.screens.review import ReviewScreen, standing_lines
from jjg.tui.screens.signing import Answers, ask, likely_signers
from jjg.tui.shell import Shell
from jjg.tui.widgets.picker import Picker

Said = tuple[Text | str, str]  # with its tone

_FINAL = Text("签发后记录即封存，不能再修改。", "Once issued, the session is sealed and cannot be edited.")
_WRITING = Text("正在生成文档…", "Writing the documents…")
_NOT_WRITTEN = Text(
    "文档未能写出；排除故障后可再打印。", "Nothing was written; mend the fault and print again."
)
_LEAST_CHOICES = 4  # in view, however much there is to say


class IssueScreen(Screen):
    help = (
        Text(
            "签发会取一个证书编号、封存记录、记入登记簿，"
            "并把原始记录和证书写入实验室的 documents 文件夹。"
            "未签发的文档都标有“草稿”。",
            "Issuing takes a certificate number, seals the session, enters it in the register, and writes "
            "the record and the certificate into the lab's documents folder. Until then they are drafts.",
        ),
        Text(
            "已签发的记录总是按封存的内容重印。如有差错，请建立更正版；原记录保留。",
            "An issued session is reprinted as it was sealed. A correction is a revision; both are kept.",
        ),
    )

    def __init__(self, shell: Shell, editor: Editor) -> None:
        super().__init__(shell)
        self.editor = editor
        self._picker = Picker()
        self._busy = False
        self._written: list[Said] = []
        self._said: list[Said] = []
        self._choices: list[Choice] = []
        self._review: tuple[int, str, list[Line]] | None = None
        self.resumed()

    def resumed(self) -> None:
        """Look at the session and the register again: too slow for every frame."""
        self._review = None
        self._picker.index = 0
        if self.editor.state.session.seal:
            self.title = Text("已签发", "Issued")
            self._show_issued()
        else:
            self.title = Text("签发", "Issue")
            self._show_draft()

    def _show_issued(self) -> None:
        opened, lab = self.editor.state, self.shell.lab
        with self.shell.guarded():
            issuing.catch_up(opened, lab, self.shell.operator)
        found = verify(opened.document, self.editor.path, Ledger(lab.folder), lab.settings.name)
        self._said = [(found.headline, Status.PASS if found.intact else Status.FAIL)]
        self._said += [(words, "warning") for words, warns in found.remarks if warns]
        self._choices = [Choice(Text("返回", "Back"), self.shell.back)]
        if found.intact:
            revise = Choice(Text("建立更正版…", "Start a revision…"), self._ask_reason)
            self._choices += [*self._documents(Text("重印", "Reprint the")), revise]

    def _show_draft(self) -> None:
        editor, lab = self.editor, self.shell.lab
        reviewed = standing(editor.state)
        # The checker is asked for below, so the lack of one is not in the way.
        reasons = issuing.in_the_way(editor, lab, None if reviewed is Standing.ACCEPTED else "?")
        review = Choice(Text("核验…", "Review as the checker…"), self._open_review)
        back = Choice(Text("返回记录", "Back to the form"), self.shell.back)
        if reasons:
            self._said = [(Text("还不能签发：", "It cannot be issued yet:"), "strong")]
            self._said += [(Text("- {why}", "- {why}", why=reason), "warning") for reason in reasons]
            is_due = lab.settings.review_required and reviewed in (Standing.NONE, Standing.VOID)
            first = [review, back] if is_due and len(reasons) == 1 else [back, review]
        else:
            self._said = [(_FINAL, "")]
            ways = list(self._ways_to_issue(reviewed))
            first = [review, *ways] if reviewed is Standing.VOID else [*ways, review]
        if doubts := len(editor.report().notes):
            self._said.append(
                (Text("有 {n} 条提示，见核验页。", "Notes: {n}; the review shows them.", n=doubts), "warning")
            )
        self._choices = [*first, *self._documents(Text("草稿：", "Draft of the"))]

    def _ways_to_issue(self, reviewed: Standing) -> Iterator[Choice]:
        likely = likely_signers(self.shell, self.editor.state.session.record)
        number = issuing.next_number(self.editor, self.shell.lab)
        asking = partial(self._ask_signers, likely, reviewed)
        if likely.checker and likely.approver and reviewed is not Standing.VOID:
            at_once = Text(
                "签发为 {number}：核验 {checker}，批准 {approver}",
                "Issue as {number}: checked by {checker}, approved by {approver}",
                number=number,
                checker=likely.checker,
                approver=likely.approver,
            )
            yield Choice(at_once, partial(self._issue, likely))
            yield Choice(Text("换人或指定编号后签发…", "Issue with other names, or another number…"), asking)
        else:
            yield Choice(Text("签发为 {number}…", "Issue as {number}…", number=number), asking)

    def _documents(self, verb: Text) -> Iterator[Choice]:
        results = sealing.sealed_results(self.editor.state) or sealing.results_of(
            self.editor.state, self.editor.report()
        )
        pieces = [piece["verdict"] for piece in results.get("subjects", ())]
        is_judged = bool({Verdict.PASS, Verdict.FAIL} & {results["verdict"], *pieces})
        what = (
            Text("原始记录和证书", "record and the certificate") if is_judged else Text("原始记录", "record")
        )
        papers = Text("{verb}{what}", "{verb} {what}", verb=verb, what=what)
        yield Choice(papers, partial(self._write, PAPERS if is_judged else PAPERS[:1]))
        if pieces.count(Verdict.PASS) > 1:
            each = Text("{verb}每件一份的证书", "{verb} certificates, one for each piece", verb=verb)
            yield Choice(each, partial(self._write, ["certificate"], each=True))
        yield Choice(
            Text("导出 Excel 表格（xlsx）", "Export a workbook (xlsx)"), partial(self._write, ["xlsx"])
        )
        yield Choice(Text("导出 CSV", "Export CSV"), partial(self._write, ["csv"]))
        yield Choice(
            Text("导出数字校准证书（DCC）", "Export a Digital Calibration Certificate"),
            partial(self._write, ["dcc"]),
        )

    def _open_review(self) -> None:
        self.shell.push(ReviewScreen(self.shell, self.editor))

    def _ask_signers(self, likely: Answers, reviewed: Standing) -> None:
        needed = ["approver"] if reviewed is Standing.ACCEPTED else ["checker", "approver"]
        title, record = Text("签发", "Issue"), self.editor.state.session.record
        warning = Text(
            "确定批准人后即签发。{final}", "Enter on the approver issues it. {final}", final=_FINAL
        )
        ask(self.shell, title, record, needed, likely, self._issue, optional=["number"], warning=warning)

    def _issue(self, answers: Answers) -> None:
        editor, lab = self.editor, self.shell.lab
        editor.operator = self.shell.operator
        try:
            issuing.issue(editor, lab, answers.approver or "", answers.number, answers.checker)
        except issuing.RefusedError as error:
            raise JjgError(joined(error.reasons, "；", "; ")) from None
        finally:
            self.resumed()
        record = editor.state.session.record
        remember_signers(lab.folder, checker=record.checker, approver=record.approver)
        self._write(PAPERS)

    def _write(self, kinds: Sequence[str], *, each: bool = False) -> None:
        opened, lab, lang = self.editor.state, self.shell.lab, self.lang

        def work() -> list[Path]:
            try:
                return write_documents(opened, lab, kinds, each, lang=lang)
            except Exception:
                self._busy, self._written = False, [(_NOT_WRITTEN, Status.FAIL)]
                raise

        def done(paths: list[Path]) -> None:
            where = Text("已写入 {folder}", "Written to {folder}", folder=lab.documents.absolute())
            self._written = [(where, Status.PASS), *((f"  {path.name}", "strong") for path in paths)]
            self._busy = False

        self._busy, self._written = True, [(_WRITING, "dim")]
        self.shell.in_background(work, done)

    def _ask_reason(self) -> None:
        warning = Text(
            "将建立一份新记录；已签发的这一份保留不变。",
            "A new session is made; the issued one is kept as it is.",
        )
        record = self.editor.state.session.record
        ask(
            self.shell,
            Text("建立更正版", "Start a revision"),
            record,
            ["reason"],
            Answers(),
            self._revise,
            warning=warning,
        )

    def _revise(self, answers: Answers) -> None:
        shell, editor = self.shell, self.editor
        path = revising.revise(editor.path, shell.lab, answers.reason or "", shell.operator, editor.clock())
        shell.open_session(path)
        shell.say(
            Text(
                "这是更正版 {name}；改好后重新签发",
                "This is the revision {name}; correct it, then issue it",
                name=path.name,
            )
        )

    def _head(self, width: int) -> list[Line]:
        opened, lang = self.editor.state, self.lang
        lines = wrap(summary.title(opened, lang), width, "title")
        if opened.session.seal:
            return lines
        if self._review is None or self._review[:2] != (width, lang):
            self._review = (width, lang, standing_lines(opened, width, lang))
        return [*lines, summary.verdict_line(self.editor.report(), lang), *self._review[2]]

    def body(self, width: int, height: int) -> list[Line]:
        def lines_of(said: Sequence[Said]) -> list[Line]:
            return [line for words, tone in said for line in wrap(say(words, self.lang), width - 2, tone)]

        top = [*self._head(width - 2), [], *lines_of(self._said)]
        if self._written:
            top += [[], *lines_of(self._written)]
        top = [[span(" "), *line] for line in top[: max(height - _LEAST_CHOICES - 1, 0)]]

        def row(n: int) -> Line:
            return [span(say(self._choices[n].label, self.lang))]

        return [*top, [], *self._picker.lines(len(self._choices), row, width, height - len(top) - 1)]

    def press(self, key: str) -> bool:
        return self._picker.press(key, len(self._choices))

    def bindings(self) -> list[Binding]:
        return [Binding("enter", Text("确定", "choose"), self._choose)]

    def _choose(self) -> None:
        if self.may_close():
            self._choices[self._picker.index].does()

    def may_close(self) -> bool:
        if self._busy:
            self.shell.say(
                Text("正在生成文档，请稍候", "One moment: the documents are being written"), "warning"
            )
        return not self._busy
