// Calls the functions in docs/kotlin.md.

import android.nfc.tech.IsoDep
import kotlin.test.*
import kotlinx.coroutines.runBlocking
import tillseal.*

class ExampleTests : InFolder() {
    fun `the first sale, and the audit of its export`() {
        val paper = buildList { repeat(2) { firstSale(folder) { add(it.decodeToString()) } } }
        assertEquals(listOf(false, true, true), paper.map { "_12,50_3,20_" in it })
        val exported = Journal.open(file).use { it.export(folder) }
        assertEquals(Verdict.VALID, check(exported.exportFile, exported.keyFile))
    }

    fun `a sale through the NFC adapter, one after the card has left, and one when it is back`() {
        val card = EmulatedCard(CardKind.ACOS_ID, Pin("123456"))
        val nfc = NfcCard(card.begin().also { card.end() }).apply { tag = IsoDep(card) }
        openRegister(folder, nfc) { "123456" }.close()
        openRegister(folder, nfc) { "123456" }.use { journal ->
            assertNotNull(runBlocking { sell(journal, Amounts(normal = 100), "1") }.single().signature)
            nfc.tag = null
            assertNull(runBlocking { sell(journal, Amounts(normal = 100), "2") }.single().signature)
            nfc.tag = IsoDep(card)
            assertEquals(listOf(ReceiptKind.NULL, ReceiptKind.STANDARD), runBlocking { sell(journal, Amounts(normal = 100), "3") }.map { it.kind })
        }
    }

    fun `a booking in a terminal`() = ServedTerminal(folder).use { terminal ->
        assertEquals(listOf(1L, 1L), List(2) { bookInTerminal(file, "${terminal.address}?fingerprint=${terminal.fingerprint}").sequence })
    }

    fun `the register on SQLite opens and sells while its card is away, and exports`() = connect(file).use { database ->
        val card = EmulatedCard(CardKind.ACOS_ID, Pin("123456"))
        val nfc = NfcCard(card.begin().also { card.end() })
        val (store, key) = SqlStore(database) to AesKey.generate()
        val printed = mutableListOf<Receipt>()
        for (isThere in listOf(true, false, true)) {
            nfc.tag = IsoDep(card).takeIf { isThere }
            openStoredRegister(folder, store, key, SignerSource.SignatureCard(nfc) { "123456" }) { printed += it.receipts }.use { register ->
                printed += register.sale(Amounts(normal = 100)).receipts
                writeExport(register, store, folder)
            }
        }
        assertEquals(listOf(true, true, false, true, true), printed.map { it.signature != null })
        assertEquals(Verdict.VALID, check(folder.resolve("dep-export.json"), folder.resolve("cryptographicMaterialContainer.json")))
    }
}
