"""The life of a journal's file, as steps with their results. It is the same for both standards."""

from collections.abc import Iterator
from dataclasses import dataclass

from .encoding import JsonObject
from .suite import Kind

SOURCE = (
    "No standard says how a journal is kept, only that no receipt is lost and no number repeats. "
    "Results and error codes are tillseal's own rules, stated here step by step and model-labelled."
)
TILL = "shop/till.journal"
OTHER = "other/till.journal"
BACKUP = "backups/monday"

Step = tuple[JsonObject, str]


def step(do: str, at: str = TILL, gives: str = "ok", **more: str) -> Step:
    return {"do": do, "at": at, **more}, gives


@dataclass(frozen=True)
class Standard:
    """`first` is how many receipts a new journal has: the RKSV's start receipt."""

    kind: Kind
    first: int

    def script(self, label: str, *steps: Step) -> JsonObject:
        given, results = zip(step("create"), *steps, strict=True)
        return self.kind.accepts(label, {"steps": given}, {"results": results})

    def sell(self, request: str, gives: int | str, at: str = TILL) -> Step:
        """A number for `gives` counts the journal's sales from 1."""
        return step("sell", at, self.number(gives), id=request)

    def look_up(self, request: str, gives: int | str, at: str = TILL) -> Step:
        return step("look_up", at, self.number(gives), id=request)

    def export(self, sales: int, at: str = TILL, to: str = "audit") -> Step:
        return step("export", at, f"valid {self.first + sales}", to=to)

    def number(self, sale: int | str) -> str:
        return sale if isinstance(sale, str) else str(self.first + sale)

    def in_new_series(self, sale: int, series: int = 1) -> str:
        """The first number after a move. A TIM counts on, since its numbers are the card's."""
        return f"S{series}-1" if self.first else str(sale)


def ordinary_life(s: Standard) -> Iterator[JsonObject]:
    """What must not stop a shop."""
    yield s.script(
        "look-up-books-nothing",
        s.look_up("a", "none"),
        s.sell("a", 1),
        s.look_up("a", 1),
        s.look_up("b", "none"),
        s.sell("a", 1),
        step("close"),
        s.look_up("a", 1),
        s.sell("b", 2),
        s.export(2),
    )
    yield s.script(
        "till-copies-its-own-folder",
        s.sell("a", 1),
        step("copy", "shop", to="other"),
        s.sell("b", 2),
        step("copy", "shop", to="again"),
        s.sell("c", 3),
        step("close"),
        s.sell("d", 4),
        s.export(4),
    )
    yield s.script(
        "one-file-holds-every-receipt",
        s.sell("a", 1),
        s.sell("b", 2),
        step("copy", to=OTHER),
        s.export(2, OTHER),
    )
    yield s.script(
        "renamed-while-closed",
        s.sell("a", 1),
        step("close"),
        step("rename", to="shop/new.journal"),
        s.sell("b", 2, "shop/new.journal"),
        step("close", "shop/new.journal"),
        step("rename", "shop", to="other"),
        s.sell("c", 3, "other/new.journal"),
        s.export(3, "other/new.journal"),
    )
    yield s.script(
        "renamed-while-open",
        s.sell("a", 1),
        step("rename", to=OTHER),
        s.sell("b", 2),
        s.sell("c", 3, OTHER),
        s.export(3, OTHER),
    )
    yield s.script(
        "sales-under-two-names",
        step("link", to=OTHER),
        s.sell("a", 1),
        s.sell("b", 2, OTHER),
        s.sell("c", 3),
        s.sell("c", 3, OTHER),
        s.sell("d", 4, OTHER),
        s.export(4),
    )


def second_chains(s: Standard) -> Iterator[JsonObject]:
    """What would give a number twice, or a receipt that no file holds."""
    yield s.script(
        "copy-does-not-sell",
        s.sell("a", 1),
        step("copy", to=OTHER),
        s.sell("b", "journal.copy", OTHER),
        s.look_up("a", 1, OTHER),
        s.sell("b", 2),
    )
    yield s.script(
        "adopted-copy-replaces-the-original",
        s.sell("a", 1),
        step("copy", "shop", to="other"),
        step("adopt", OTHER),
        s.sell("b", s.in_new_series(2), OTHER),
        s.sell("c", "journal.outdated"),
        s.export(2, OTHER),
    )
    yield s.script(
        "older-state-put-back",
        s.sell("a", 1),
        step("close"),
        step("copy", to=OTHER),
        s.sell("b", 2),
        step("close"),
        step("copy", OTHER, to=TILL),
        s.sell("c", "journal.outdated"),
    )
    for label, gone in (("deleted-while-open", TILL), ("folder-deleted-while-open", "shop")):
        yield s.script(label, s.sell("a", 1), step("delete", gone), s.sell("b", "journal.moved"))
    yield s.script(
        "handed-over",
        s.sell("a", 1),
        step("hand_over"),
        s.sell("b", "journal.handed_over"),
        step("close"),
        s.sell("b", "journal.handed_over"),
        s.export(1),
        step("copy", to=OTHER),
        step("adopt", OTHER),
        s.sell("b", s.in_new_series(2), OTHER),
    )


def backups_and_exports(s: Standard) -> Iterator[JsonObject]:
    yield s.script(
        "backup-only-exports",
        s.sell("a", 1),
        step("backup", to=BACKUP),
        s.sell("b", "journal.backup", BACKUP),
        s.export(1, BACKUP),
        s.sell("b", 2),
    )
    yield s.script(
        "restored-journal-replaces-the-old-one",
        s.sell("a", 1),
        step("backup", to=BACKUP),
        step("restore", BACKUP, to=OTHER),
        s.look_up("a", 1, OTHER),
        s.sell("b", s.in_new_series(2), OTHER),
        s.sell("c", "journal.outdated"),
        s.export(2, OTHER),
    )
    yield s.script(
        "no-journal-is-written-over",
        s.sell("a", 1),
        step("backup", to=BACKUP),
        step("backup", gives="journal.exists", to=TILL),
        step("restore", BACKUP, "journal.exists", to=TILL),
        s.sell("b", 2),
    )
    yield s.script(
        "shorter-export-replaces-no-longer-one",
        s.sell("a", 1),
        step("backup", to=BACKUP),
        s.export(1),
        s.sell("b", 2),
        s.export(2),
        step("export", BACKUP, "journal.exists", to="audit"),
    )


def shared_cases(standard: Standard) -> Iterator[JsonObject]:
    yield from ordinary_life(standard)
    yield from second_chains(standard)
    yield from backups_and_exports(standard)
