"""The dialogs that change the register."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from jjg.procedures.core import kinds
from jjg.procedures.core.archive_hooks import Offer
from jjg.procedures.core.blocks import line
from jjg.procedures.core.document import Document
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.fields import declared, words
from jjg.procedures.core.form import Block, Need, cell
from jjg.procedures.core.inputs import Certified
from jjg.procedures.core.parsing import quoted
from jjg.procedures.core.text import Text
from jjg.procedures.registry import PROCEDURES
from jjg.sessions.archive import register_updates
from jjg.sessions.lab import register
from jjg.tui.keys import Binding
from jjg.tui.lines import Line, Span, wrap
from jjg.tui.screens.dialog import DialogScreen, typed_path
from jjg.tui.screens.menu import Choice, MenuScreen, ask_to_remove
from jjg.tui.screens.reading import ReadingScreen
from jjg.tui.shell import Shell

OWN_KEYS_ASKED = 4  # Enter goes through the first of a kind's own keys; the arrows reach the others


def _block(model: type) -> Block:
    """What a certificate gives comes first."""
    keys = list(declared(model))
    own = [key for key in keys if key not in declared(Certified)][:OWN_KEYS_ASKED]
    asked = [
        key for key in ("id", *own, "density_kg_m3", "name", "certificate", "valid_until") if key in keys
    ]
    needs = dict.fromkeys(asked, Need.NEEDED) | {key: Need.OPTIONAL for key in keys if key not in asked}
    return Block([line(cell(model, (key,), need)) for key, need in needs.items()])


def _save(shell: Shell, table: str, old: Document | None, new: Document) -> None:
    shell.change_lab(lambda lab: register.replacing(lab, table, old, new))
    shell.say(Text("{id} 已存入台账", "{id} is saved in the register", id=register.name_of(new)), "pass")


def _ask(shell: Shell, table: str, model: type, old: Document | None) -> None:
    fields = declared(model)

    def done(_answers: object) -> None:
        new = dialog.document | {key: value for key, value in (old or {}).items() if key not in fields}
        name, first = register.name_of(new), next(iter(fields))
        if not name:
            raise JjgError(Text("请填写{what}", "{what} is needed", what=fields[first][1].label), (first,))
        others = [entry for entry in shell.lab.document.get(table, ()) if entry != old]
        if "id" in fields and name in map(register.name_of, others):
            raise JjgError(
                Text("已有编号 {id}；请换一个", "there is a {id} already; give another id", id=quoted(name)),
                ("id",),
            )
        if new != old:
            _save(shell, table, old, new)

    def readable(key: str) -> bool:
        try:
            fields[key][1].kind.read((old or {})[key], fields[key][1].unit)
        except JjgError:
            return False  # left empty, to be typed again
        return True

    given = {key: value for key, value in (old or {}).items() if key in fields and readable(key)}
    dialog = DialogScreen(shell, register.TITLES[table], model, done, given, lambda _: _block(model))
    shell.push(dialog)


def edit(shell: Shell, table: str, entry: Document) -> None:
    _ask(shell, table, register.model_for(table, entry), entry)


def add(shell: Shell, table: str) -> None:
    if table != "standards":
        _ask(shell, table, register.model_for(table, {}), None)
        return
    choices = [
        Choice(procedure.title, partial(_ask, shell, table, procedure.standard, None), procedure.regulation)
        for procedure in PROCEDURES.values()
    ]
    shell.push(
        MenuScreen(
            shell, register.TITLES[table], choices, Text("用于检定什么？", "What does it serve to verify?")
        )
    )


def remove(shell: Shell, table: str, entry: Document) -> None:
    question = Text(
        "从台账中删除 {id}？已有的记录不受影响。",
        "Remove {id} from the register? Sessions keep their copies.",
        id=register.name_of(entry),
    )

    def removed() -> None:
        shell.change_lab(lambda lab: register.replacing(lab, table, entry, None))
        shell.screen.resumed()

    ask_to_remove(shell, register.TITLES[table], question, removed)


def offer(shell: Shell, table: str, entry: Document) -> None:
    """Figures from the archive, of which one may be taken."""
    index, name, asker = shell.index, register.name_of(entry), shell.screen
    fields = declared(register.model_for(table, entry))

    def take(chosen: Offer) -> None:
        _save(shell, table, entry, entry | {chosen.key: chosen.value})
        shell.screen.resumed()

    def show(offers: list[Offer]) -> None:
        if shell.screens[-1:] != [asker]:
            return
        if not offers:
            message = Text(
                "历史记录中没有足够的数据：天平需要重复的测量循环，标准砝码需要两份以上的证书",
                "The archive has too little for it: a balance needs repeated cycles, a standard weight two "
                "certificates",
            )
            raise JjgError(message)
        field = fields[offers[0].key][1]
        present = (
            f"{kinds.Kind().show(entry[field.key])} {field.unit}"
            if field.key in entry
            else Text("未填", "not given")
        )
        question = Text(
            "{id} 的{what}现为：{present}。改用哪个值？Esc 保持不变。",
            "{what} of {id} is now {present}. Which value is to replace it? Esc keeps it.",
            id=name, what=field.label, present=present,
        )  # fmt: skip
        choices = [Choice(f"{own.value:f} {field.unit}", partial(take, own), own.basis) for own in offers]
        shell.message = None
        shell.push(MenuScreen(shell, Text("由历史记录算出", "From the archive"), choices, question))

    shell.say(Text("正在读取历史记录……", "Reading the archive…"))
    shell.in_background(lambda: index.fresh(lambda: register_updates.offers_for(index, table, entry)), show)


class ConfirmScreen(ReadingScreen):
    """What entering some values would change, before it is done."""

    def __init__(
        self, shell: Shell, source: Path, incoming: Sequence[register.Incoming], notes: Sequence[Text] = ()
    ) -> None:
        edits = register.plan(shell.lab, incoming)

        def content(width: int, lang: str) -> Iterator[Line]:
            yield from wrap(
                Text("按 Enter 后：{tally}", "With Enter: {tally}", tally=register.tally(edits))(lang),
                width,
                "strong",
                1,
            )
            for note in notes:
                yield from wrap(note(lang), width, "warning", 1)
            for own in edits:
                first, *rest = wrap(own.words()(lang), width - 3, "" if own.new else "dim")
                yield from ([Span(" "), *first], *([Span("   "), *more] for more in rest))

        super().__init__(
            shell, Text("登记到台账  {name}", "Into the register: {name}", name=source.name), content
        )
        self._incoming = incoming

    def _enter(self) -> None:
        edits = register.enter(self.shell.change_lab, self._incoming)
        self.shell.pop()
        self.shell.say(register.tally(edits), "pass")

    def bindings(self) -> list[Binding]:
        return [
            Binding("enter", Text("登记", "enter them"), self._enter),
            Binding("escape", Text("取消", "cancel"), self.shell.back),
        ]


@dataclass(frozen=True)
class _Source:
    file: str | None = words(
        Text("表格文件", "Table"),
        help=Text(
            "CSV 或 xlsx；表头如：编号, 标称值, 等级, 修正值 (mg), U (mg), 有效期至",
            "CSV or xlsx, headed: id, nominal, class, correction (mg), U (mg), valid until",
        ),
    )


def import_table(shell: Shell) -> None:
    from jjg.sessions.importers.register.table import read_table

    folder = shell.lab.folder

    def done(answer: _Source) -> None:
        if not answer.file:
            raise JjgError(Text("请给出文件名", "name a file"), ("file",))
        path = typed_path(answer.file, folder)
        shell.push(ConfirmScreen(shell, path, *read_table(path, shell.lab)))

    tables = {
        path.name: path.name for path in sorted(folder.glob("*")) if path.suffix.lower() in (".csv", ".xlsx")
    }
    block = Block([line(cell(_Source, ("file",), Need.NEEDED, options=tables or None, width=44))])
    shell.push(
        DialogScreen(
            shell, Text("导入证书数据", "Import certificate values"), _Source, done, block=lambda _: block
        )
    )


def enter_session(shell: Shell, path: Path) -> None:
    shell.push(ConfirmScreen(shell, path, register_updates.standards_from(path, shell.lab)))
