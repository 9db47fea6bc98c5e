"""Card terminals on the network, from both ends.

A `Client` talks to a terminal, and each of its slots is a `Card`. A `Server` is a terminal with any
cards in its slots.
"""

from dataclasses import dataclass, field

from ._native import Client, Server, discover

__all__ = [
    "Answer",
    "Client",
    "Event",
    "Screen",
    "Server",
    "ServiceDescription",
    "SlotStatus",
    "TerminalStatus",
    "discover",
]


@dataclass(frozen=True)
class Answer:
    """The response to a command. Its `data` may be keypad input, so `repr` hides it."""

    data: bytes = field(repr=False)
    status: int
    is_success: bool
    meaning: str


@dataclass(frozen=True)
class Event:
    """What a terminal tells unasked.

    Attributes:
        kind: `card_inserted`, `card_removed`, `key`, `unit_added`, `unit_removed`, `sign_off`,
            `protocol_error` or `unknown`.
        unit: The number of the slot or other unit that it is about.
        text: The same in English.
        data: Its bytes, in the layout `sicct.events`.
    """

    kind: str
    unit: int | None
    text: str
    data: bytes


@dataclass(frozen=True)
class SlotStatus:
    """What a slot holds."""

    number: int
    has_card: bool
    is_powered: bool


@dataclass(frozen=True)
class TerminalStatus:
    """What a terminal tells about itself."""

    name: str
    maker: str
    sicct_version: str
    software_version: str
    slots: list[SlotStatus]


@dataclass(frozen=True)
class ServiceDescription:
    """A terminal that answered `discover`. Without any `security` it speaks plain TCP."""

    name: str
    host: str
    port: int
    mac: str
    security: list[str]


@dataclass(frozen=True)
class Screen:
    """What a `Server` displays. Only while it is `secure` do the keys stay inside the terminal."""

    text: str
    entry: str
    secure: bool
    awaits_keys: bool
