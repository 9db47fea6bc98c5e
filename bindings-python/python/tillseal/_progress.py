"""The progress of an audit, on a terminal or in a notebook."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

Progress: TypeAlias = Callable[[int, int | None], object]

_QUIET_SECONDS = 0.5
_WIDTH = 30


def _words(done: int, total: int | None) -> str:
    return f"{min(100 * done // total, 100):3} %" if total else f"{done / 1e6:.0f} MB"


class _Line:
    shown = ""

    def show(self, done: int, total: int | None) -> None:
        bar = f"[{'#' * min(_WIDTH * done // total, _WIDTH):{_WIDTH}}] " if total else ""
        self.shown = f"Verifying {bar}{_words(done, total)}"
        print(f"\r{self.shown}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self.shown:
            print(f"\r{' ' * len(self.shown)}\r", end="", file=sys.stderr, flush=True)


class _Cell:
    def __init__(self, display: Any) -> None:
        self.display = display
        self.handle: Any = None

    def show(self, done: int, total: int | None) -> None:
        extent = f' value="{done}" max="{total}"' if total else ""
        bundle = {"text/html": f"Verifying <progress{extent}></progress> {_words(done, total)}"}
        if self.handle:
            self.handle.update(bundle, raw=True)
        else:
            self.handle = self.display(bundle, raw=True, display_id=True)

    def clear(self) -> None:
        if self.handle:
            self.handle.update({"text/html": "", "text/plain": ""}, raw=True)


def _screen() -> _Line | _Cell | None:
    """None where nobody watches, or where several audits would draw over each other."""
    if threading.current_thread() is not threading.main_thread():
        return None
    ipython = sys.modules.get("IPython")
    if ipython and hasattr(ipython.get_ipython(), "kernel"):
        return _Cell(ipython.display.display)
    return _Line() if getattr(sys.stderr, "isatty", bool)() else None


@contextmanager
def watch(progress: Progress | bool, total: int | None) -> Iterator[Callable[[int], object] | None]:
    """Gives what the audit calls with the number of bytes that it has read."""
    if callable(progress):
        yield lambda done: progress(done if total is None else min(done, total), total)
    elif screen := progress and _screen():
        start = time.monotonic()

        def show(done: int) -> None:
            if time.monotonic() - start > _QUIET_SECONDS:
                screen.show(done, total)

        try:
            yield show
        finally:
            screen.clear()
    else:
        yield None
