"""The parts of an error."""

import pytest

import tillseal
from shop import EXPORT
from tillseal import insika, layout, rksv


def raised(call, *arguments, **keywords):
    with pytest.raises(tillseal.Error) as caught:
        call(*arguments, **keywords)
    return caught.value


def test_an_error_has_its_kind_its_place_and_advice_in_both_languages():
    error = raised(tillseal.verify, EXPORT, keys=b'{\n  "base64AESKey": nonsense}')
    assert (type(error), error.kind) == (tillseal.FormatError, "input")
    assert (error.position.file, error.position.line) == ("<bytes>", 2)
    assert error.advice and error.message.endswith(" " + error.advice)
    assert "Feld" in error.german_advice and error.german.endswith(" " + error.german_advice)
    assert str(error) == error.message and "--" not in error.message


def test_a_binary_message_names_its_byte():
    # The second object announces two bytes, and has one.
    error = raised(layout.decode, "insika.objects", bytes.fromhex("d802123c d80212"))
    assert error.position.byte in range(4, 8) and f"byte {error.position.byte}" in error.message


def test_a_wrong_call_is_also_pythons_own_error():
    error = raised(tillseal.verify, EXPORT, language="fr")
    assert isinstance(error, ValueError) and (error.kind, error.code) == (
        "argument",
        "argument.value",
    )


def test_a_card_error_is_worded_once_and_in_both_languages():
    error = raised(insika.EmulatedTim().transmit, b"\0\0\0\0")
    assert (type(error), error.kind) == (tillseal.NotSentError, "card")
    assert error.german != error.message
    absent = raised(insika.Client(tillseal.open_card("tim:absent")).status)
    assert absent.message.count("absent") == 1 and ".." not in absent.message


def test_a_wrong_pin_tells_the_tries_that_are_left():
    payload = rksv.Journal.create("till", "K").receipt().receipt.payload
    error = raised(rksv.CardSigner(rksv.EmulatedCard("123456"), "654321").sign, payload)
    assert (error.kind, error.code, error.tries_left) == ("signer", "signer.wrong_pin", 2)
