// Calls the functions in api/kotlin.md, which scripts/test-kotlin puts into the package `released`.

import android.nfc.tech.IsoDep
import kotlin.test.*
import kotlinx.coroutines.runBlocking
import tillseal.*

class ReleasedTests : InFolder() {
    fun `the released first sale, and the audit of its export`() {
        assertContains(released.firstSale(folder), "_12,50_3,20_")
        val exported = Journal.open(file).use { it.export(folder) }
        assertEquals(Verdict.VALID, released.check(exported.exportFile, exported.keyFile))
    }

    fun `a sale through the released NFC adapter, and one after the card has left`() {
        val card = EmulatedCard(CardKind.ACOS_ID, Pin("123456"))
        val nfc = released.NfcCard(card.begin().also { card.end() }).apply { tag = IsoDep(card) }
        released.openRegister(folder, nfc) { "123456" }.use { journal ->
            assertNotNull(runBlocking { released.sell(journal, Amounts(normal = 100), "1") }.signature)
            nfc.tag = null
            assertNull(runBlocking { released.sell(journal, Amounts(normal = 100), "2") }.signature)
        }
    }

    fun `the released booking in a terminal`() = ServedTerminal(folder).use { terminal ->
        assertEquals(1, released.bookInTerminal(file, "${terminal.address}?fingerprint=${terminal.fingerprint}").sequence)
    }

    fun `the released sample`() {
        released.main(arrayOf(folder.path))
        assertEquals(42, Journal.open(file).use { it.status().receipts })
    }
}
