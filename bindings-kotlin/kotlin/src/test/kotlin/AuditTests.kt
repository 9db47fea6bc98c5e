import com.google.gson.JsonParser
import java.io.File
import java.time.YearMonth
import kotlin.test.*
import tillseal.*

class AuditTests : InFolder() {
    private val cafe = File(System.getProperty("tillseal.root"), "examples/cafe")
    private val export = File(cafe, "dep-export.json")
    private val keys = Keys(File(cafe, "keys.json").readBytes())

    private fun create() = Journal.create(file, "KASSE-1", NewDevice(SignerSource.Software))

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
        val both = Keys(files = listOf(late.keyFile.readBytes(), AesKey.generate().toBase64().toByteArray()))
        with(verifyFiles(listOf(late.exportFile, early.exportFile), both).report()) {
            assertEquals(Triple(Verdict.VALID, 3L, KeyBasis.USER), Triple(verdict, receipts, summary.keys.single().basis))
        }
        with(verifyFiles(listOf(late.exportFile, File(folder, "2025.json").apply { createNewFile() }), both).report()) {
            assertEquals(Verdict.INCOMPLETE, verdict)
            assertEquals(listOf(UsedAs.EXPORT, UsedAs.UNREADABLE, UsedAs.KEYS, UsedAs.KEYS), inputs.map { it.usedAs })
        }
    }

    fun `a finding names its receipts`() {
        val tampered = File(cafe, "dep-export-tampered.json")
        val forged = exportFromJson(tampered.readBytes()).groups.single().receipts[329].fields
        val finding = verify(tampered, keys).report().findings.last()
        assertEquals(listOf(Affected(ReceiptPlace(330, forged.receiptId, forged.time), null, 1)), finding.affected)
    }

    fun `an audit sums by month, renders, and finishes once`() {
        val audit = Audit(keys)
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

    fun `rows, progress and JSON agree with the report on any number of threads`() = listOf(1, 3).forEach { threads ->
        val (rows, steps) = mutableListOf<RksvRow>() to mutableListOf<Long>()
        val options = AuditOptions(threads = threads, onRow = { rows += (it as AuditRow.Rksv).row }, onProgress = { steps += it })
        val audited = verify(export, keys, options)
        val listed = JsonParser.parseString(export.readText()).asJsonObject["Belege-Gruppe"].asJsonArray.single().asJsonObject["Belege-kompakt"]
        assertEquals(listed.asJsonArray.map { it.asString }, rows.map { it.jws })
        assertEquals(export.length(), steps.last())
        with(audited.report()) {
            assertEquals(turnoverCents, rows.filter { it.kind != ReceiptKind.TRAINING }.sumOf { it.totalCents!! })
            assertEquals(rows.count { it.signature == SignatureStatus.GOOD }.toLong(), summary.counts.goodSignatures)
            assertEquals(rows.count { it.signature == SignatureStatus.UNSIGNED }.toLong(), summary.outages.sumOf { it.receipts })
        }
        assertEquals(378, JsonParser.parseString(audited.json(Language.GERMAN)).asJsonObject["receipts"].asInt)
    }

    fun `a listener that throws is not called again, and there is no verdict`() {
        var calls = 0
        val thrown = refused<TillsealException.Input>("argument.value") { verify(export, keys, AuditOptions(onRow = { error("no. ${++calls}") })) }
        assertContains(thrown.message!!, "no. 1")
        assertEquals(1, calls)
        refused<TillsealException.Input>("argument.value") { verify(export, keys, AuditOptions(threads = 0)) }
    }

    fun `by an early clock every receipt lies in the future`() {
        fun findings(now: Long) = verify(export, keys, AuditOptions(clock = { now })).report().findings
        val future = findings(1_500_000_000).single { it !in findings(4_000_000_000) }
        assertEquals(listOf(NumberSpan(1, 378)), future.positions)
    }

    fun `an error has its kind, its position and advice in German`() {
        val thrown = assertFailsWith<TillsealException.Input> { verify(export, Keys("{\n  \"base64AESKey\": ]".toByteArray())) }
        assertEquals("keys.container" to 2L, thrown.position.file to thrown.position.line)
        assertContains(thrown.advice.german, "JSON-Objekt")
        assertEquals("${thrown.reason.english} ${thrown.advice.english}", thrown.message)
    }
}
