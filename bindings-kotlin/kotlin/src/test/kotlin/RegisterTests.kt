import java.io.File
import java.math.BigInteger
import java.time.LocalDateTime
import java.time.YearMonth
import kotlin.test.*
import tillseal.*

class RegisterTests : InFolder() {
    private val software = NewDevice(SignerSource.Software)
    private fun create() = Journal.create(file, "KASSE-1", software)

    fun `a repeated request gives an equal receipt, also after reopening`() {
        val first = create().use { it.sale(Amounts(normal = 1250), "basket 1") }
        val again = Journal.open(file).use { it.sale(Amounts(normal = 1250), "basket 1") }
        assertTrue(again.repeated)
        assertEquals(setOf(first.receipt), setOf(again.receipt, parseReceipt(first.receipt.qr)))
    }

    fun `a series with a missing part gets no verdict`() {
        val exported = create().use { it.export(folder) }
        Audit(Keys(exported.keyFile.readBytes())).use { audit ->
            audit.addFile(exported.exportFile)
            assertFailsWith<TillsealException.Io> { audit.addFile(File(folder, "absent.json")) }
            refused<TillsealException.Input>("input.abandoned") { audit.finish() }
        }
    }

    fun `parts find their order, and every input is listed`() {
        val (early, late) = create().use { journal ->
            listOf("early", "late").map { journal.sale(Amounts(normal = 100)); journal.export(File(folder, it)) }
        }
        val keys = Keys(files = listOf(late.keyFile.readBytes(), AesKey.generate().toBase64().toByteArray()))
        with(verifyFiles(listOf(late.exportFile, early.exportFile), keys).report()) {
            assertEquals(Triple(Verdict.VALID, 3L, KeyBasis.USER), Triple(verdict, receipts, summary.keys.single().basis))
        }
        with(verifyFiles(listOf(late.exportFile, File(folder, "2025.json").apply { createNewFile() }), keys).report()) {
            assertEquals(Verdict.INCOMPLETE, verdict)
            assertEquals(listOf(UsedAs.EXPORT, UsedAs.UNREADABLE, UsedAs.KEYS, UsedAs.KEYS), inputs.map { it.usedAs })
        }
    }

    fun `a finding names its receipts`() {
        val cafe = File(System.getProperty("tillseal.root"), "examples/cafe")
        val export = File(cafe, "dep-export-tampered.json")
        val forged = exportFromJson(export.readBytes()).groups.single().receipts[329].fields
        val finding = verify(export, Keys(File(cafe, "keys.json").readBytes())).report().findings.last()
        assertEquals(listOf(Affected(ReceiptPlace(330, forged.receiptId, forged.time), null, 1)), finding.affected)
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

    fun `an audit sums by month, renders, and finishes once`() {
        val cafe = File(System.getProperty("tillseal.root"), "examples/cafe")
        val audit = Audit(Keys(File(cafe, "keys.json").readBytes()))
        audit.addFile(File(cafe, "dep-export.json"))
        val audited = audit.finish()
        with(audited.report()) {
            assertEquals(378, summary.months.sumOf { it.receipts })
            assertEquals(turnoverCents, summary.months.flatMap { it.cents }.sumOf { it })
            assertEquals(YearMonth.from(summary.firstTime!!), summary.months.first().month)
        }
        assertContains(audited.html(Language.GERMAN), "lang=\"de")
        refused<TillsealException.Input>("argument.finished") { audit.push(ByteArray(1)) }
    }
}
