"""The exceptions."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Position:
    """Where an error lies, as far as that is known. `byte` counts from 0, and the others from 1."""

    file: str | None = None
    line: int | None = None
    column: int | None = None
    byte: int | None = None
    entry: int | None = None


class Error(Exception):
    """Whatever tillseal cannot do. An export with faults is no error, but an invalid `Report`.

    Attributes:
        code: The stable name of the cause, as `family.detail`.
        kind: What has failed, such as `input`, `signer` or `journal`.
        position: The place that the message names.
        message: What is wrong and what to do, in English. It never holds a secret.
        german: The same in German.
        advice: Only what to do. `german_advice` is the same in German.
        tries_left: How many more wrong PINs block the device, if it says so.
        may_be_stored: A journal may hold the receipt in spite of this error. Do not book it anew
            then: look up its request id, or repeat the order with that id.
    """

    code: str = "error"
    kind: str = "system"
    position: Position = Position()
    advice: str = ""
    german_advice: str = ""
    tries_left: int | None = None
    may_be_stored: bool = False

    def __init__(self, message: str = "", code: str | None = None, german: str | None = None):
        super().__init__(message)
        self.message: str = message
        self.code = code or self.code
        self.german: str = german or message

    def __str__(self) -> str:
        return self.message


class ArgumentError(Error, ValueError):
    """The calling program has broken a rule of the library."""


class BusyError(Error, RuntimeError):
    """A signer, card or other callback has called the object that is waiting for it."""


class FormatError(Error, ValueError):
    """A value or a file's content is malformed, is not recognised, or passes a limit."""

    kind = "input"


class FileError(Error, OSError):
    """A file cannot be read or written. It has `errno` and `filename`."""

    def __reduce__(self) -> tuple[Any, ...]:
        state = {**vars(self), "errno": self.errno, "filename": self.filename}
        return type(self), (self.message,), state


class MissingFileError(FileError, FileNotFoundError):
    """There is no such file."""


class JournalError(Error):
    """A journal cannot do what it is asked. No stored receipt is lost by that."""


class RegisterError(Error):
    """An RKSV register makes no receipt, and stays as it was."""


class FinanzOnlineError(Error):
    """A setting for FinanzOnline is unfit, or a question to it got no answer."""


class SignerError(Error):
    """A signer did not sign.

    A signer of your own may raise it with the code `signer.wrong_pin`, `signer.pin_blocked`,
    `signer.credentials_refused`, `signer.wrong_certificate` or `signer.misconfigured`.
    """

    code, kind = "signer.unreachable", "signer"


class TimError(Error):
    """A dialogue with a TIM failed."""


class TerminalError(Error):
    """A SICCT terminal cannot be reached, trusted or started."""


class CardError(Error):
    """A card gave no response."""

    code, kind = "card.outcome_unknown", "card"


class NotSentError(CardError):
    """The command certainly did not reach the card."""

    code = "card.not_sent"


class OutcomeUnknownError(CardError):
    """The card may have run the command. When in doubt, this is the one to raise."""


class ResetOrRemovedError(CardError):
    """The card was reset or removed, perhaps after it ran the command."""

    code = "card.reset_or_removed"


class UnusableError(CardError):
    """Nothing was sent, and nothing can be until someone mends the set-up."""

    code = "card.unusable"


def make(name: str, message: str, errno: int | None, **members: Any) -> Error:
    """The exception of the class `name`, for `src/error.rs`."""
    error: Error = globals()[name](message)
    vars(error).update(members)
    if isinstance(error, FileError):
        error.errno, error.filename = errno, error.position.file
    return error


def _publish(kind: type[Error]) -> None:
    """Gives a class the name under which users catch it, for tracebacks and pickles."""
    kind.__module__ = "tillseal"
    for subclass in kind.__subclasses__():
        _publish(subclass)


_publish(Error)
