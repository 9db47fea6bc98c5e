import pytest

from shop import running


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """Each test works in an empty folder, and marks no PIN in the user's own state."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    monkeypatch.setenv("LANG", "C.UTF-8")


@pytest.fixture
def finanzonline_url():
    """That of an emulator on loopback."""
    with running("rksv", "finanzonline-emulator", "--production") as emulator:
        yield emulator.stdout.readline().strip().replace("listening on ", "http://")
