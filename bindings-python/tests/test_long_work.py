import gzip
import io
import os
import signal
import subprocess
import sys
import threading

import pytest

from shop import EXPORT, KEYS, Till, running
from tillseal import _progress, verify


@pytest.fixture
def endless():
    """A path to a list of receipts that goes on for as long as anyone reads it."""
    line = f"{Till().receipts[0].qr()}\n"
    os.mkfifo("endless")
    script = "import sys\nwith open('endless', 'w') as f:\n while True: f.write(sys.argv[1] * 99)"
    writer = subprocess.Popen([sys.executable, "-c", script, line], stderr=subprocess.DEVNULL)
    yield "endless"
    writer.kill()
    writer.wait()


def test_other_threads_run_during_an_audit():
    # Only another Python thread can give the bytes, so an audit that kept the GIL would hang.
    script = """if True:
        import os, sys, threading, time, tillseal
        def write():
            with open("pipe", "wb") as pipe:
                time.sleep(0.2)
                pipe.write(open(sys.argv[1], "rb").read())
        os.mkfifo("pipe")
        threading.Thread(target=write).start()
        print(tillseal.verify("pipe").receipts)
    """
    assert subprocess.check_output([sys.executable, "-c", script, EXPORT], timeout=60) == b"378\n"


def test_ctrl_c_stops_an_audit(endless):
    timer = threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        verify(endless, progress=False)
    assert verify(EXPORT, keys=KEYS)


def test_ctrl_c_stops_the_command():
    with running("sicct", "serve", "--plain", "--listen", "127.0.0.1:0") as server:
        assert server.stdout.readline().startswith("listening on 127.0.0.1:")
        server.send_signal(signal.SIGINT)
        assert server.wait(60) == -signal.SIGINT


def test_progress_ends_at_the_total_of_all_parts():
    till, told = Till().sell(100), []
    parts = till.export(slice(1)), gzip.compress(till.export(slice(1, None)))
    verify(parts[0], io.BytesIO(parts[1]), progress=lambda *both: told.append(both))
    assert told[-1] == (len(parts[0]) + len(parts[1]),) * 2


def test_progress_grows_and_its_exception_ends_the_audit(endless):
    told = []

    def progress(done, total):
        told.append(done)
        assert total is None
        if len(set(told)) == 3:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        verify(endless, progress=progress)
    assert told == sorted(told)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_bar_is_drawn_only_on_a_terminal_and_is_wiped(is_terminal, monkeypatch):
    class Screen(io.StringIO):
        def isatty(self):
            return is_terminal

    monkeypatch.setattr(sys, "stderr", Screen())
    monkeypatch.setattr(_progress, "_QUIET_SECONDS", -1)
    verify(Till().export())
    full = f"Verifying [{'#' * 30}] 100 %"
    drawn = sys.stderr.getvalue()
    assert drawn.endswith(f"\r{full}\r{' ' * len(full)}\r") if is_terminal else drawn == ""
