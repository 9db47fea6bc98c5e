// Calls the functions in docs/kotlin.md.

import android.nfc.tech.IsoDep
import kotlin.test.*
import kotlinx.coroutines.runBlocking
import tillseal.*

class ExampleTests : InFolder() {
    fun `the first sale, and the audit of its export`() {
        assertContains(firstSale(folder), "_12,50_3,20_")
        val exported = Journal.open(file).use { it.export(folder) }
        assertEquals(Verdict.VALID, check(exported.exportFile, exported.keyFile))
    }

    fun `a sale through the NFC adapter, and one after the card has left`() {
        val card = EmulatedCard(CardKind.ACOS_ID, Pin("123456"))
        val nfc = NfcCard(card.begin().also { card.end() }).apply { tag = IsoDep(card) }
        openRegister(folder, nfc) { "123456" }.close()
        openRegister(folder, nfc) { "123456" }.use { journal ->
            assertNotNull(runBlocking { sell(journal, Amounts(normal = 100), "1") }.signature)
            nfc.tag = null
            assertNull(runBlocking { sell(journal, Amounts(normal = 100), "2") }.signature)
        }
    }

    fun `a booking in a terminal`() = ServedTerminal(folder).use { terminal ->
        assertEquals(1, bookInTerminal(file, "${terminal.address}?fingerprint=${terminal.fingerprint}").sequence)
    }
}
