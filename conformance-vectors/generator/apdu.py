"""Command APDUs (ISO/IEC 7816-4 5.1), and scripts for a card that answers them."""

from dataclasses import dataclass, field

from .encoding import JsonObject

OK = b"\x90\x00"
# The most bytes that a response may hold, where Le is all zeros.
ANY_SHORT = 256
ANY_EXTENDED = 65536


def apdu(header: str, data: bytes = b"", expected: int = 0, extended: bool = False) -> bytes:
    width = 2 if extended or len(data) > 255 or expected > ANY_SHORT else 1
    lc = len(data).to_bytes(width) if data else b""
    le = (expected % 256**width).to_bytes(width) if expected else b""
    return bytes.fromhex(header) + bytes(width - 1) + lc + data + le


@dataclass
class Step:
    command: bytes
    response: bytes | None
    answers: dict[bytes, bytes] = field(default_factory=dict)


@dataclass
class Script:
    """`steps` must come in their order. `answers` are for commands that change nothing."""

    atr: bytes
    answers: dict[bytes, bytes] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)

    def json(self) -> JsonObject:
        steps: list[JsonObject] = [
            {
                "command": step.command.hex(),
                "response": None if step.response is None else step.response.hex(),
                "answers": _answers(step.answers),
            }
            for step in self.steps
        ]
        return {"atr": self.atr.hex(), "answers": _answers(self.answers), "steps": steps}


def _answers(answers: dict[bytes, bytes]) -> list[JsonObject]:
    return [{"command": ask.hex(), "response": answer.hex()} for ask, answer in answers.items()]
