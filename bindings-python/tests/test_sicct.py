import os
import signal
import ssl
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from generator.keys import ec_key
from generator.rksv.certificates import certify

import tillseal
from shop import running
from tillseal import insika, rksv, sicct


class Echo:
    def begin(self):
        return bytes.fromhex("3b800181")

    def transmit(self, command):
        return command + b"\x90\x00"

    def end(self):
        pass


@pytest.fixture
def terminal():
    with sicct.Server(name="counter") as server:
        yield server


def test_a_python_card_serves_through_a_terminal(terminal):
    with sicct.Client(terminal.spec()) as client:
        assert client.certificate().fingerprint == terminal.fingerprint
        assert client.next_event(0) is None
        terminal.insert(2, Echo())
        event = client.next_event(30)
        assert (event.kind, event.unit) == ("card_inserted", 2)
        status = client.status()
        assert (status.name, [slot.has_card for slot in status.slots]) == ("counter", [False, True])
        with (card := client.slot(2)) as atr:
            assert (atr.hex(), card.transmit(b"\0\xb0\0\0").hex()) == ("3b800181", "00b000009000")
        terminal.remove(2)
        assert client.next_event(30).kind == "card_removed"


def test_the_keypad_and_the_display_work(terminal):
    terminal.insert(1, Echo())
    terminal.press("1234", "ok")
    with sicct.Client(terminal.spec()) as client:
        with client.slot(1):
            assert client.verify_pin(1, bytes.fromhex("00200081"), "ascii").is_success
        client.show("Thank you")
        unknown = client.send(bytes.fromhex("80ff0000"))
        assert (unknown.status, unknown.is_success) == (0x6D00, False)
        assert terminal.screen().text == "Thank you"


def test_both_kinds_of_till_reach_their_cards_with_a_password():
    with sicct.Server(password="secret", plain=True) as terminal:
        terminal.insert(1, rksv.EmulatedCard("123456"))
        terminal.insert(2, insika.EmulatedTim(life_cycle="activated"))
        secrets = {"secret": "123456", "terminal_password": "secret"}
        with rksv.Journal.create("at", "K", terminal.spec(1, user="user"), **secrets) as journal:
            assert journal.sale(rksv.Amounts("1")).receipt.signature
        card = tillseal.open_card(terminal.spec(2, user="user"), terminal_password="secret")
        with insika.TimJournal.create("de", card) as journal:
            assert journal.sign(insika.Data(b"")).record.sequence == 1
        with pytest.raises(tillseal.TerminalError) as caught:
            sicct.Client(terminal.spec()).connect()
        assert caught.value.code == "terminal.login"


def test_an_unknown_certificate_and_a_closed_terminal_are_errors(terminal):
    with pytest.raises(tillseal.TerminalError, match=terminal.fingerprint):
        sicct.Client(f"127.0.0.1:{terminal.port}").connect()
    terminal.close()
    with pytest.raises(tillseal.NotSentError):
        tillseal.open_card(terminal.spec(1), timeout=1).begin()


def test_discovery_finds_a_terminal_on_loopback():
    with sicct.Server(name="counter", discovery_port=0) as terminal:
        (found,) = sicct.discover("127.0.0.1", terminal.discovery_port, wait=1)
    assert (found.name, found.host, found.port) == ("counter", "127.0.0.1", terminal.port)


def test_ctrl_c_ends_the_wait_for_an_event(terminal):
    with sicct.Client(terminal.spec()) as client:
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        with pytest.raises(KeyboardInterrupt):
            client.next_event()


def test_python_exits_while_a_terminal_is_inside_one_of_its_cards():
    script = """if True:
        import threading, time
        from tillseal import sicct
        entered = threading.Event()
        class Slow:
            transmit = end = print
            def begin(self):
                entered.set()
                for _ in range(500):
                    time.sleep(0.001)
        server = sicct.Server(plain=True)
        server.insert(1, Slow())
        client = sicct.Client(server.spec())
        threading.Thread(target=client.slot(1).begin, daemon=True).start()
        entered.wait()
    """
    assert subprocess.run([sys.executable, "-c", script], timeout=60).returncode == 0


def test_a_client_pairs_with_a_health_care_terminal():
    key = ec_key("till")
    certificate = ssl.DER_cert_to_PEM_cert(certify("till", key).certificate)
    pem = key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()).decode()
    Path("till.pem").write_text(certificate + pem)
    flags = "sicct serve --listen 127.0.0.1:0 --client-ca till.pem --pairings pairings"
    with running(*flags.split()) as terminal:
        address, fingerprint = (terminal.stdout.readline().split()[-1] for _ in range(2))
        print("ok", file=terminal.stdin, flush=True)
        with sicct.Client(f"{address}?fingerprint={fingerprint}&client-cert=till.pem") as client:
            client.check_pairing(client.pair("Pair with the till?"))
            for call in (client.check_pairing, client.join_pairing):
                with pytest.raises(tillseal.TerminalError):
                    call(bytes(16))
