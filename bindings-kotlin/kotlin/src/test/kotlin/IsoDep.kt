package android.nfc.tech

import tillseal.Card

/** Stands in for Android's class, so that the guide's NFC adapter runs on an emulated card. */
class IsoDep(private val card: Card) {
    var timeout = 0

    fun connect() {
        card.begin()
    }

    fun transceive(command: ByteArray): ByteArray = card.transmit(command)

    fun close() = card.end()
}
