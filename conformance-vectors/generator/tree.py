"""Binary messages, built together with the tree of fields that they decode into."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .encoding import JsonObject
from .suite import Kind


@dataclass(frozen=True)
class Field:
    """A value of None is a flag. `content` is the value as it is sent, without tag and length."""

    name: str
    value: "int | str | bytes | Sequence[Field] | None"
    content: bytes = b""
    tag: int | None = None

    @property
    def wire(self) -> bytes:
        return self.content if self.tag is None else tlv(self.tag, self.content)

    def json(self) -> JsonObject:
        node: JsonObject = {"name": self.name}
        if self.tag is not None:
            node["tag"] = self.tag
        match self.value:
            case None:
                return node | {"flag": True}
            case int():
                return node | {"integer": str(self.value)}
            case str():
                return node | {"text": self.value}
            case bytes():
                return node | {"bytes": self.value.hex()}
            case _:
                return node | {"group": [member.json() for member in self.value]}


def unsigned(number: int) -> bytes:
    """Big-endian, in as few bytes as possible and at least one."""
    return number.to_bytes(max(1, (number.bit_length() + 7) // 8))


def tlv(tag: int, content: bytes) -> bytes:
    """BER with the shortest length, which up to 127 bytes is also simple TLV."""
    length = unsigned(len(content))
    prefix = bytes([0x80 + len(length)]) if len(content) > 127 else b""
    return unsigned(tag) + prefix + length + content


def wire(fields: Iterable[Field]) -> bytes:
    return b"".join(field.wire for field in fields)


def opaque(name: str, content: bytes, tag: int | None = None) -> Field:
    return Field(name, content, content, tag)


def group(name: str, members: Sequence[Field], tag: int | None = None) -> Field:
    return Field(name, members, wire(members), tag)


@dataclass(frozen=True)
class Message:
    """For bytes that are more than their fields in a row, such as an APDU with its lengths."""

    fields: Sequence[Field]
    wire: bytes


def row(*fields: Field) -> Message:
    return Message(fields, wire(fields))


@dataclass(frozen=True)
class Layout:
    """Makes the cases of one layout. `prefix` keeps their ids apart from those of the others."""

    name: str
    prefix: str

    def holds(self, label: str, section: str, message: Message) -> JsonObject:
        given: JsonObject = {"layout": self.name, "bytes": message.wire.hex()}
        fields = [field.json() for field in message.fields]
        kind = Kind("tree.round_trip", section)
        return kind.accepts(f"{self.prefix}-{label}", given, {"fields": fields})

    def cannot_decode(self, label: str, section: str, data: bytes, error: str) -> JsonObject:
        given: JsonObject = {"layout": self.name, "bytes": data.hex()}
        return Kind("tree.round_trip", section).rejects(f"{self.prefix}-{label}", given, error)

    def cannot_encode(
        self, label: str, section: str, fields: Iterable[Field], error: str
    ) -> JsonObject:
        given: JsonObject = {"layout": self.name, "fields": [field.json() for field in fields]}
        return Kind("tree.encode", section).rejects(f"{self.prefix}-{label}", given, error)
