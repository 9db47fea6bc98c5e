import java.io.IOException
import java.time.LocalDate
import java.time.LocalDateTime
import kotlin.concurrent.thread
import kotlin.test.*
import tillseal.*

val coffee = TimSale("Anna", listOf(Item("Coffee", listOf(Price(119, VatClass.STANDARD, 1900)))))

class TimTests : InFolder() {
    private val tim = EmulatedTim(Personalisation(LifeCycle.ACTIVATED))

    fun `threads share a journal whose export is valid`() = TimJournal.create(file, tim).use { journal ->
        List(3) { thread { repeat(2) { journal.sale(coffee) } } }.forEach { it.join() }
        assertEquals(19, journal.record(RecordKind.TRANSACTION, 6)!!.booking!!.turnovers.single().vat)
        assertEquals(714.toBigInteger(), journal.sign(TimOrder.Report).record.report!!.classes.single().turnover)
        assertEquals(6, journal.export(folder.resolve("export.xml")).transactions)
        assertEquals(Verdict.VALID, verify(folder.resolve("export.xml"), Keys(certificates = listOf(tim.certificate().der))).report().verdict)
    }

    fun `a card that throws after it has signed books once`() {
        var (armed, gone) = false to false
        val flaky = object : Card by tim {
            override fun begin() = if (gone) throw IOException("tag lost") else tim.begin()
            override fun end() = tim.end().also { throw IOException("ignored") }
            override fun transmit(command: ByteArray) = tim.transmit(command).also {
                gone = armed && command[1] == 0x40.toByte()
                if (gone) throw IOException("tag lost")
            }
        }
        TimJournal.create(file, flaky).use { journal ->
            armed = true
            assertTrue(refused<TillsealException.Tim>("tim.undecided") { journal.sale(coffee, "basket 1") }.mayBeStored)
            armed = false
            gone = false
            assertEquals(1, journal.lookUp("basket 1")?.sequence)
            assertEquals(1, journal.sale(coffee, "basket 1").record.sequence)
            assertEquals(1, journal.survey().lastTransaction)
        }
    }

    fun `a journal keeps its time zone, and says whether it signs`() {
        TimJournal.create(file, tim, options = TimJournalOptions("Asia/Tokyo", folder.resolve("state"))).use { it.handOver() }
        TimJournal.open(file, tim).use { journal ->
            assertEquals("Asia/Tokyo" to Standing.HANDED_OVER, journal.timeZone() to journal.standing())
            assertFalse(refused<TillsealException.Journal>("journal.handed_over") { journal.sale(coffee) }.mayBeStored)
            journal.adopt()
            journal.setTimeZone("Europe/Berlin")
            refused<TillsealException.Input>("journal.time_zone") { journal.setTimeZone("Atlantis") }
            assertEquals("Europe/Berlin" to Standing.READY, journal.timeZone() to journal.standing())
        }
    }

    fun `a stored state recovers the record that was lost in a crash`() {
        val client = TimClient(tim)
        val state = client.connect().apply { prepare(TimOrder.Sale(coffee), LocalDateTime.now()) }
        val saved = state.toJson()
        tim.inject(TimFault.LOSE_ANSWER)
        val record = client.sign(state)
        assertEquals(record, TimClient(EmulatedTim.fromJson(tim.toJson())).recover(TimState.fromJson(saved)))
        assertTrue(record.isSignedBy(tim.certificate()))
        assertFalse(record.copy(sequence = 2).isSignedBy(tim.certificate()))
    }

    fun `a client goes on after a gap, and its streamed export shows it`() {
        val client = TimClient(tim)
        val (own, stranger) = List(2) { client.connect() }
        fun TimState.sell() = apply { prepare(TimOrder.Sale(coffee), LocalDateTime.now()) }.let(client::sign)
        val first = own.sell()
        client.acceptGap(stranger)
        stranger.sell()
        refused<TillsealException.Tim>("tim.foreign_number") { own.sell() }
        client.acceptGap(own)
        val stored = listOf(first, own.sell()).map { readTimTransaction(it.request, it.response, it.items, it.profile) }
        val writer = TimExportWriter(own)
        file.writeText(stored.joinToString("", transform = writer::add) + writer.finish())
        refused<TillsealException.Input>("argument.value") { writer.add(first) }
        val numbers = mutableListOf<Long?>()
        val options = AuditOptions(onRow = { numbers += (it as AuditRow.Insika).row.number })
        with(verify(file, Keys(certificates = listOf(tim.certificate().der)), options).report()) {
            assertEquals(listOf(2L to 2L), summary.gaps.map { it.first to it.last })
            assertEquals(listOf<Long?>(1, 3) to 2L, numbers to summary.counts.goodSignatures)
        }
    }

    fun `a restored journal takes the later records, and adds up a day by its own clock`() {
        val card = EmulatedTim(Personalisation(LifeCycle.ACTIVATED, date = LocalDate.of(2025, 1, 1)))
        val (backup, later, restored) = listOf("backup", "later.xml", "restored").map(folder::resolve)
        var now = NOON
        val options = TimJournalOptions("Europe/Berlin", clock = { now })
        TimJournal.create(file, card, options = options).use { journal ->
            journal.sale(coffee)
            journal.backup(backup)
            now += DAY
            journal.sale(coffee)
            journal.export(later)
        }
        TimJournal.restore(backup, restored, card, options, listOf(later)).use { journal ->
            journal.sale(coffee, "c")
            val day = TimSelection(from = LocalDate.of(2025, 1, 16), kind = RecordKind.TRANSACTION)
            assertEquals(listOf(2L to null, 3L to "c"), journal.entries(day).entries.map { it.record.sequence to it.requestId })
            assertEquals(listOf(TimRateSum(VatClass.STANDARD, 1900, 238.toBigInteger(), 0.toBigInteger(), 38.toBigInteger())), journal.totals(day).rates)
        }
    }
}
