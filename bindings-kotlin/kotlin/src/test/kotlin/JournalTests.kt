import java.io.File
import java.math.BigInteger
import java.time.LocalDate
import java.time.LocalDateTime
import kotlin.test.*
import tillseal.*

class JournalTests : InFolder() {
    private val software = NewDevice(SignerSource.Software)
    private fun create() = Journal.create(file, "KASSE-1", software)

    fun `a repeated request gives an equal receipt, also after reopening`() {
        val first = create().use { it.sale(Amounts(normal = 1250), "basket 1") }
        val again = Journal.open(file).use { it.sale(Amounts(normal = 1250), "basket 1") }
        assertTrue(again.repeated)
        assertEquals(setOf(first.receipt), setOf(again.receipt, parseReceipt(first.receipt.qr)))
    }

    fun `a total passes 64 bits`() = create().use { journal ->
        repeat(2) { journal.sale(Amounts(normal = Long.MAX_VALUE)) }
        assertEquals(BigInteger("18446744073709551614"), journal.status().totalCents)
    }

    fun `each kind of order moves the counter as the annex says`() = create().use { journal ->
        journal.sale(Amounts(normal = 1000, special = 30))
        assertEquals(listOf("Storno"), journal.book(Order(Request.Cancellation(Amounts(normal = -400)))).receipt.printWords.map { it.take(6) })
        assertEquals(ReceiptKind.TRAINING, journal.book(Order(Request.Training(Amounts(zero = 99)), receiptId = "T1")).receipt.kind)
        assertTrue(Purpose.CLOSING in journal.book(Order(Request.Closing)).requested.purposes)
        assertEquals(630.toBigInteger(), journal.status().totalCents)
        assertEquals(99, journal.receipt("T1").receipt.fields.amounts.zero)
        assertFailsWith<TillsealException.Register> { journal.sale(Amounts(normal = 1)) }
        assertEquals(Verdict.VALID, verdictOn(journal))
    }

    fun `a changed copy of a receipt is not signed`() = create().use { journal ->
        val key = journal.status().devices.single().certificate!!.publicKey!!
        val receipt = journal.sale(Amounts(normal = 1250)).receipt
        assertTrue(receipt.isSignedBy(key))
        assertFalse(receipt.copy(fields = receipt.fields.copy(amounts = Amounts(normal = 1))).isSignedBy(key))
    }

    fun `errors have a type, a code and both languages`() {
        val missing = refused<TillsealException.Journal>("journal.missing") { Journal.open(file) }
        assertNotEquals(missing.message, missing.wording.german)
        assertContains(refused<TillsealException.Io>("input.read") { verify(file, Keys()) }.message!!, "till.journal")
        refused<TillsealException.Input>("format.register_id") { Journal.create(file, "A_B", software) }
        refused<TillsealException.Input>("argument.value") { AesKey.generate().encrypt("K", "1", BigInteger.ONE.shiftLeft(127)) }
        refused<TillsealException.Input>("argument.value") { Journal.create(file, "K", software, JournalSetup(counterBytes = -1)) }
        create().use { journal ->
            assertFailsWith<TillsealException.Input> { journal.export(folder, from = LocalDateTime.MAX) }
            refused<TillsealException.Input>("argument.value") { journal.attachSigner(SignerSource.Own(newSigner())) }
        }
        assertFailsWith<IllegalStateException> { Journal.open(file).apply { close() }.status() }
    }

    fun `an AES key that the journal does not hold must be supplied`() {
        val (setup, options) = JournalSetup(keyStorage = KeyStorage.CALLER) to JournalOptions(aesKey = AesKey.generate())
        refused<TillsealException.Journal>("journal.aes_key") { Journal.create(file, "K", software, setup) }
        Journal.create(file, "K", software, setup, options).close()
        assertFalse(options.aesKey!!.toBase64() in options.toString() + file.readText(Charsets.ISO_8859_1))
        refused<TillsealException.Journal>("journal.aes_key") { Journal.open(file).sale(Amounts(1)) }
        assertEquals(Verdict.VALID, Journal.open(file, options = options).use { it.sale(Amounts(1)); verdictOn(it) })
    }

    fun `a restored backup and an imported export go on with the chain`() {
        val (backup, restored, imported) = listOf("backup", "restored", "imported").map { File(folder, it) }
        val later = create().use { it.backup(backup); it.sale(Amounts(normal = 5)); it.export(File(folder, "old")) }
        assertEquals(1, restoreJournal(backup, restored, LaterReceipts.Files(listOf(later.exportFile))).added)
        assertEquals(2, importJournal(imported, listOf(later.exportFile), Keys(later.keyFile.readBytes()), software).report().receipts)
        for (each in listOf(restored, imported)) Journal.open(each).use { journal ->
            journal.sale(Amounts(normal = 7))
            assertEquals(12.toBigInteger(), journal.status().totalCents)
            assertEquals(Verdict.VALID, verdictOn(journal))
        }
    }

    fun `a day's receipts are read in pages, and added up`() {
        var now = NOON
        Journal.create(file, "K", software, options = JournalOptions(clock = { now })).use { journal ->
            journal.sale(Amounts(normal = 1))
            now += DAY
            journal.book(Order(Request.Sale(Amounts(normal = 1000, special = 30)), "a", record = "[1]"))
            journal.book(Order(Request.Cancellation(Amounts(normal = -400))))
            journal.book(Order(Request.Training(Amounts(zero = 99))))
            val day = LocalDate.of(2025, 1, 16)
            assertEquals(630.toBigInteger(), printClosing(journal, day))
            with(journal.totals(Selection(day, day))) {
                assertEquals(listOf(600, 0, 0, 0, 30).map { it.toBigInteger() }, turnover.cents)
                assertEquals(listOf(3L, 1L, 1L, 1L), listOf(receipts, sales.count, cancellations.count, training.count))
            }
            val page = journal.entries(Selection(from = day), Paging(limit = 2))
            assertEquals(listOf("a" to "[1]", null to null), page.entries.map { it.requestId to it.record })
            assertEquals(listOf(5L), journal.entries(Selection(from = day), Paging(next = page.next)).entries.map { it.position })
            refused<TillsealException.Input>("argument.value") { journal.entries(Selection(fromPosition = -1)) }
        }
    }
}
