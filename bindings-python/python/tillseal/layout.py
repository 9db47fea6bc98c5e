"""Any INSIKA or SICCT message as a tree of named, typed fields.

>>> fields = decode("insika.objects", bytes.fromhex("d802123c"))
>>> fields
[Field('turnover', 123, tag=0xD8)]
>>> encode("insika.objects", fields).hex()
'd802123c'
"""

from dataclasses import dataclass, field

from ._native import decode, encode, layout_names as names, tree_text as to_text

__all__ = ["Field", "decode", "encode", "names", "to_text"]


@dataclass(repr=False)
class Field:
    """One field. Encoding reads its name and value, and its tag only if the name is `unknown`.

    Attributes:
        name: The stable name.
        value: True for a flag, a number or cents, a text, bytes, or further fields.
        tag: Its tag, if it is a TLV object.
        meaning: The value as people read it, in English. It may be empty.
        secret: Whether the value may be a PIN or a password, which `repr` and `to_text` hide.
    """

    name: str
    value: "bool | int | str | bytes | list[Field]"
    tag: int | None = None
    meaning: str = field(default="", compare=False)
    secret: bool = field(default=False, compare=False)

    def __repr__(self) -> str:
        tag = "" if self.tag is None else f", tag=0x{self.tag:02X}"
        return f"Field({self.name!r}, {'<hidden>' if self.secret else repr(self.value)}{tag})"
