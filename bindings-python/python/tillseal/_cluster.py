"""A client's registers on the workers of `dask.distributed`."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _native


# Dask logs the arguments of a task that fails, and these hold the keys.
@dataclass(frozen=True, repr=False)
class _Register:
    task: bytes
    paths: dict[int, Path]
    threads: int

    def check(self) -> tuple[bytes, bytes]:
        return _native.run_client_job(self.task, self.paths, self.threads)


def run(
    plan: _native.ClientPlan,
    client: Any,
    threads: int | None,
    tell: Callable[[int], object] | None,
) -> None:
    """A job changes nothing, so Dask can repeat it on another worker if its own dies."""
    as_completed = importlib.import_module("distributed").as_completed
    sizes, done = {}, 0
    try:
        for task, paths, size in plan.jobs():
            # Dask runs one task on each core already.
            register = _Register(task, paths, threads or 1)
            # Not pure, since a path may hold another file by the next audit. The largest go first.
            sizes[client.submit(register.check, pure=False, priority=size)] = size
        for future in as_completed(list(sizes), loop=client.loop):
            plan.take(*future.result())
            done += sizes.pop(future)
            future.release()
            if tell:
                tell(done)
    finally:
        if sizes:
            client.cancel(list(sizes))
