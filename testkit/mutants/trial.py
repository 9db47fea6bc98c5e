"""Runs single tests of the mutated copy, to learn which changes they meet and which they notice."""

import os
import select
import signal
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Test:
    """`name` gives the crate, its test program and the test, as in `core/rksv gaps::x`."""

    name: str
    program: str
    folder: Path

    def run(self, variables: dict[str, str], limit: int) -> tuple[bool, float]:
        """Whether it passes within `limit` seconds of processor time, and how many it takes."""
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
            own = dict.fromkeys(["HOME", "TMPDIR", "XDG_STATE_HOME"], home)
            limits = [
                "prlimit",
                f"--cpu={limit}",
                f"--as={4 << 30}",
                f"--fsize={2 << 30}",
                "--core=0",
            ]
            process = subprocess.Popen(
                [*limits, self.program, "--exact", self.name.partition(" ")[2]],
                cwd=self.folder,
                env=os.environ | own | variables | {"CARGO_MANIFEST_DIR": str(self.folder)},
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                process_group=0,
            )
            # A change can also make a test wait for ever, or leave its children behind.
            with os.fdopen(os.pidfd_open(process.pid)) as ended:
                select.select([ended], [], [], 20 + 5 * limit)
            os.killpg(process.pid, signal.SIGKILL)
            _, process.returncode, usage = os.wait4(process.pid, 0)
        return process.returncode == 0, usage.ru_utime + usage.ru_stime

    def survey(self) -> tuple[float, set[int]]:
        """Its processor time, and the numbers of the changes that could matter to it."""
        with tempfile.NamedTemporaryFile() as met:
            passes, seconds = self.run({"TILLSEAL_MUTANTS_MET": met.name}, 100)
            if not passes:
                raise SystemExit(f"{self.name} fails without any change.")
            return seconds, set(map(int, met.read().split()))

    def notices(self, number: int, usual_seconds: float) -> bool:
        return not self.run({"TILLSEAL_MUTANT": str(number)}, 2 + int(3 * usual_seconds))[0]


def list_tests(copy: Path, programs: dict[str, str]) -> list[Test]:
    return [
        Test(f"{name} {line.removesuffix(': test')}", program, copy / name.partition("/")[0])
        for name, program in programs.items()
        for line in subprocess.check_output([program, "--list"], text=True).splitlines()
        if line.endswith(": test")
    ]
