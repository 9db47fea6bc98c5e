"""The bytes that a TIM signs (TIM 7.1, 7.2), and a request together with its response."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..tree import Field, Message, wire
from .objects import Objects, cents, command, container, members, pick

CLASS_TAGS = range(0xE1, 0xE7)


@dataclass(frozen=True)
class Record:
    header: str
    request: Objects
    response: Objects
    items: bytes | None = None

    @property
    def is_report(self) -> bool:
        return self.header.startswith("8042")

    @property
    def command(self) -> Message:
        return command(self.header, self.request)

    def containers(self) -> list[tuple[int, Sequence[Field]]]:
        """The tag and the members of each VAT class."""
        both = self.request + self.response
        return [(tag, members(field)) for tag in CLASS_TAGS for field in pick(both, tag)]

    def signed(self) -> bytes:
        both = self.request + self.response
        if self.is_report:
            head = pick(both, 0xCD, 0xCE, 0xD4, 0xC0, 0xC4, 0xC5, 0xCC, 0xD2, 0xD3)
            amounts, rest = [0xD8, 0xD9], [0xDB, 0xDD, 0xDE]
        else:
            head = pick(both, 0xCD, 0xCE, 0xC4, 0xC5, 0xC6, 0xC7, 0xC9, 0xCA, 0xD7, 0xCB)
            amounts, rest = [0xD8], [0xDB, 0xD6]
        for tag, inside in self.containers():
            sums = [next(iter(pick(inside, amount)), cents(amount, 0)) for amount in amounts]
            head.append(container(tag, *sums, *pick(inside, *rest)))
        return wire(head + pick(both, 0xE7, 0xE8, 0xE9))
