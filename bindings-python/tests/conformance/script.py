"""A card that answers from a script."""

from contextlib import contextmanager

import tillseal


def answers(holder):
    return {pair["command"]: pair["response"] for pair in holder["answers"]}


class Script:
    def __init__(self, script):
        self.atr, self.answers, self.steps = script["atr"], answers(script), list(script["steps"])

    def begin(self):
        return bytes.fromhex(self.atr)

    def transmit(self, command):
        if self.steps and self.steps[0]["command"] == command.hex():
            step = self.steps.pop(0)
            self.answers |= answers(step)
            if step["response"] is None:
                raise tillseal.OutcomeUnknownError("lost")
            return bytes.fromhex(step["response"])
        if command.hex() not in self.answers:
            # An ordinary exception would only count as a lost answer.
            raise SystemExit(f"no answer to {command.hex()}")
        return bytes.fromhex(self.answers[command.hex()])

    def end(self):
        pass


@contextmanager
def play(script):
    card = Script(script)
    try:
        yield card
    finally:
        if card.steps:
            raise AssertionError(f"a step was not taken: {card.steps[0]}")
