"""The one interface to every card."""

from typing import Protocol


class Card(Protocol):
    """The way to a smart card. Any object with these three methods will do.

    Calls come as `begin`, any number of `transmit`, then `end`. To fail, raise a `CardError`. Any
    other exception counts as `NotSentError` in `begin`, and as `OutcomeUnknownError` in `transmit`.
    """

    def begin(self) -> bytes:
        """Connects, keeps all others from the card until `end`, and gives its answer to reset."""

    def transmit(self, command: bytes, /) -> bytes:
        """Sends a command APDU once, and gives the response with its two status bytes.

        The command may hold a PIN, so do not log it.
        """

    def end(self) -> None:
        """Lets others use the card again. It is called after a failed `transmit` too."""
