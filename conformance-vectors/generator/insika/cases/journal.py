"""A TIM's journal."""

from collections.abc import Iterator

from ... import journal
from ...encoding import JsonObject
from ...journal import BACKUP, Standard, shared_cases, step
from ...suite import Kind

SOURCE = journal.SOURCE
INSIKA = Standard(Kind("insika.journal", "TIM 3.4"), first=0)


def cases() -> Iterator[JsonObject]:
    yield from shared_cases(INSIKA)
    yield INSIKA.script(
        "flipped-bit-in-an-old-record",
        INSIKA.sell("espresso", 1),
        INSIKA.sell("b", 2),
        step("close"),
        step("damage", find=b"espresso".hex()),
        step("backup", gives="journal.damaged", to=BACKUP),
        step("export", gives="journal.export_incomplete 2", to="audit"),
    )
