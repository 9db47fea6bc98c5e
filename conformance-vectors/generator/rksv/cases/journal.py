"""A register's journal."""

from collections.abc import Iterator

from ... import journal
from ...encoding import JsonObject, b64url
from ...journal import BACKUP, OTHER, TILL, Standard, shared_cases, step
from ...suite import Kind

SOURCE = journal.SOURCE
RKSV = Standard(Kind("rksv.journal", "RKSV § 7, Anlage Z 9"), first=1)


def series(s: Standard) -> Iterator[JsonObject]:
    yield s.script(
        "each-adoption-begins-another-series",
        step("close"),
        step("copy", to=OTHER),
        s.sell("a", 1),
        *(
            one
            for number in (1, 2)
            for one in (
                step("close"),
                step("copy", OTHER, to=TILL),
                step("adopt"),
                s.sell("b", f"S{number}-1"),
            )
        ),
    )
    yield s.script(
        "restore-that-lacks-the-last-receipt",
        step("backup", to=BACKUP),
        s.sell("a", 1),
        s.export(1),
        s.sell("b", 2),
        step("restore", BACKUP, "journal.goes_on_elsewhere", to=OTHER, later="audit"),
        step("close"),
        step("delete"),
        step("restore", BACKUP, to=OTHER, later="audit"),
        s.look_up("a", 1, OTHER),
        s.sell("c", "S1-1", OTHER),
    )
    yield s.script(
        "import-keeps-request-ids",
        s.sell("a", 1),
        s.export(1),
        step("import", "audit", to=OTHER),
        s.sell("a", 1, OTHER),
        s.sell("b", "S1-1", OTHER),
        s.export(2, OTHER),
    )
    yield s.script(
        "closed-register-stays-closed",
        step("backup", to=BACKUP),
        step("closing", gives="2"),
        s.export(1),
        step("restore", BACKUP, to="restored/till.journal", later="audit"),
        s.sell("a", "register.closed", "restored/till.journal"),
        step("import", "audit", to=OTHER),
        s.sell("a", "register.closed", OTHER),
    )


def damage(s: Standard) -> Iterator[JsonObject]:
    yield s.script(
        "flipped-bit-in-the-total",
        s.sell("a", 1),
        step("close"),
        step("damage", find=b'"total":"100'.hex()),
        s.sell("b", "journal.damaged"),
    )
    yield s.script(
        "flipped-bit-in-an-old-receipt",
        s.sell("a", 1),
        s.sell("b", 2),
        s.sell("c", 3),
        step("close"),
        step("damage", find=b64url(b"_R1-AT0_KASSE-1_2_").encode().hex()),
        step("backup", gives="journal.damaged", to=BACKUP),
        step("export", gives="journal.export_incomplete 4", to="audit"),
    )


def cases() -> Iterator[JsonObject]:
    yield from shared_cases(RKSV)
    yield from series(RKSV)
    yield from damage(RKSV)
    yield RKSV.script(
        "export-replaces-no-other-register",
        RKSV.export(0),
        step("create", OTHER),
        RKSV.sell("a", 1, OTHER),
        step("export", OTHER, "journal.exists", to="audit"),
    )
    yield RKSV.script(
        "no-software-key-beside-a-device",
        step("add_software_key", gives="journal.software_key"),
        RKSV.sell("a", 1),
    )
