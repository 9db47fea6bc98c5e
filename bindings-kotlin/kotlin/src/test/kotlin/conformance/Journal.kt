// The kinds that are scripts: `rksv.register`, which runs on a journal here, and both journals.

package conformance

import com.google.gson.JsonElement
import java.io.File
import java.io.IOException
import java.nio.file.Files
import java.security.KeyPairGenerator
import java.security.spec.ECGenParameterSpec
import java.time.format.DateTimeFormatter
import tillseal.*

private class OwnSigner : Signer {
    private val key = KeyStoreSigner(KeyPairGenerator.getInstance("EC").apply { initialize(ECGenParameterSpec("secp256r1")) }.generateKeyPair())
    @Volatile var signs = true
    val device get() = NewDevice(SignerSource.Own(this), keyId = "U:ATU12345678-K1")

    override fun identity() = key.identity()
    override fun sign(payload: Payload) = if (signs) key.sign(payload) else throw IOException("unplugged")
}

private fun <T> inNewFolder(work: (File) -> T): T = with(Files.createTempDirectory("tillseal").toFile()) {
    try { work(this) } finally { deleteRecursively() }
}

private fun codeOr(work: () -> Any): Any = try { work() } catch (refusal: TillsealException) { refusal.code }

fun register(steps: List<JsonElement>): Any = inNewFolder { folder ->
    val signer = OwnSigner()
    var now = steps.first()["now"].asLong
    Journal.create(File(folder, "till"), "KASSE-1", signer.device, options = JournalOptions(clock = TillClock { now })).use { journal ->
        val results = steps.map { step ->
            now = step["now"].asLong
            signer.signs = step["signs"].asBoolean
            codeOr {
                val booked = if (step.text("request") == "start") journal.receipt() else journal.book(step.booking())
                booked.receipts.map {
                    val time = it.fields.time.format(DateTimeFormatter.ISO_LOCAL_DATE_TIME)
                    mapOf("number" to it.fields.receiptId, "time" to time, "signed" to (it.signature != null))
                }
            }
        }
        mapOf("results" to results, "total_cents" to journal.status().totalCents.toString())
    }
}

private fun JsonElement.booking(): Order {
    val amounts = list("amounts").map { it.asLong }.let { Amounts(it[0], it[1], it[2], it[3], it[4]) }
    val request = when (val name = text("request")) {
        "sale" -> Request.Sale(amounts)
        "cancellation" -> Request.Cancellation(amounts)
        "training" -> Request.Training(amounts)
        "null" -> Request.Null
        "monthly" -> Request.Monthly
        "closing" -> Request.Closing
        else -> error("unknown request $name")
    }
    return Order(
        request, receiptId = optional("receipt_id")?.asString, clock = this["clock"].constant<ClockJump>(),
        cancelsPayout = this["cancels_payout"].asBoolean, clockLimitDays = optional("clock_limit_days")?.asInt,
    )
}

/** A step of a script, in the folder of its case. */
class Step(private val members: JsonElement, private val folder: File) {
    val verb = members.text("do")
    val id get() = members.text("id")
    val find get() = members["find"].hex
    val at = file("at")!!
    val to get() = file("to")!!.apply { parentFile.mkdirs() }

    fun file(name: String) = members.optional(name)?.let { File(folder, it.asString) }
}

/** A till of one standard. A step that gives no text gives "ok". */
abstract class Till<J : AutoCloseable> {
    protected abstract fun create(file: File): J
    protected abstract fun open(file: File): J
    protected abstract fun bringIn(step: Step)
    protected abstract fun J.act(step: Step): Any?

    protected fun audit(export: () -> Any, verify: () -> Audited): String {
        val lack = try {
            export().let { null }
        } catch (refusal: TillsealException) {
            refusal.code.takeIf { it == "journal.export_incomplete" } ?: throw refusal
        }
        return verify().use { it.report() }.let { "${lack ?: it.verdict.spelled} ${it.receipts}" }
    }

    fun play(steps: List<JsonElement>): Any = inNewFolder { folder ->
        val journals = mutableMapOf<File, J>()
        val series = mutableMapOf<String, Int>()
        val results = steps.map { step ->
            val result = codeOr { Step(step, folder).take(journals) as? String ?: "ok" } as String
            result.replace(Regex(".*-")) { "S${series.getOrPut(it.value) { series.size + 1 }}-" }
        }
        journals.values.forEach { it.close() }
        mapOf("results" to results)
    }

    private fun Step.take(journals: MutableMap<File, J>): Any? = when (verb) {
        "create" -> journals.put(at, create(at.apply { parentFile.mkdirs() }))
        "close" -> journals.remove(at)?.close()
        "restore", "import" -> bringIn(this)
        "copy" -> if (at.isFile) to.writeBytes(at.readBytes()) else check(at.copyRecursively(to))
        "rename" -> check(at.renameTo(to))
        "link" -> Files.createLink(to.toPath(), at.toPath())
        "delete" -> check(at.deleteRecursively())
        "damage" -> {
            val (content, sound) = at.readText(Charsets.ISO_8859_1) to String(find, Charsets.ISO_8859_1)
            check(sound in content) { "the journal does not hold the bytes to damage" }
            at.writeText(content.replace(sound, sound.dropLast(1) + (sound.last().code xor 1).toChar()), Charsets.ISO_8859_1)
        }
        else -> journals.getOrPut(at) { open(at) }.act(this)
    }
}

class RksvTill : Till<Journal>() {
    private val device = OwnSigner().device
    private val File.export get() = resolve("dep-export.json")
    private val File.keys get() = Keys(resolve("cryptographicMaterialContainer.json").readBytes())
    private val Booked.number get() = receipt.fields.receiptId

    override fun create(file: File) = Journal.create(file, "KASSE-1", device)
    override fun open(file: File) = Journal.open(file, device.source)

    override fun bringIn(step: Step) {
        if (step.verb == "import") return importJournal(step.to, listOf(step.at.export), step.at.keys, device).close()
        restoreJournal(step.at, step.to, step.file("later")?.let { LaterReceipts.Files(listOf(it.export)) } ?: LaterReceipts.Acknowledged)
    }

    override fun Journal.act(step: Step): Any = when (step.verb) {
        "sell" -> sale(Amounts(normal = 100), step.id).number
        "closing" -> book(Order(Request.Closing)).number
        "look_up" -> lookUp(step.id)?.number ?: "none"
        "export" -> audit({ export(step.to) }) { verify(step.to.export, step.to.keys) }
        "adopt" -> adopt()
        "hand_over" -> handOver()
        "backup" -> backup(step.to)
        "add_software_key" -> addDevice(NewDevice(SignerSource.Software, keyId = "U:ATU12345678-K2")).let { }
        else -> error("unknown step ${step.verb}")
    }
}

class InsikaTill : Till<TimJournal>() {
    private val card = EmulatedTim(Personalisation(LifeCycle.ACTIVATED))

    override fun create(file: File) = TimJournal.create(file, card)
    override fun open(file: File) = TimJournal.open(file, card)
    override fun bringIn(step: Step) = TimJournal.restore(step.at, step.to, card).close()

    override fun TimJournal.act(step: Step): Any = when (step.verb) {
        "sell" -> sale(TimSale("Anna", listOf(Item(step.id, listOf(Price(100, VatClass.STANDARD, 1900))))), step.id).record.sequence.toString()
        "look_up" -> lookUp(step.id)?.sequence?.toString() ?: "none"
        "export" -> audit({ export(step.to) }) { verify(step.to, Keys(certificates = listOf(card.certificate().der))) }
        "adopt" -> adopt()
        "hand_over" -> handOver()
        "backup" -> backup(step.to)
        else -> error("unknown step ${step.verb}")
    }
}
