import java.io.IOException
import java.net.SocketTimeoutException
import java.time.Duration
import java.util.concurrent.CountDownLatch
import java.util.concurrent.ExecutionException
import java.util.concurrent.TimeoutException
import kotlin.concurrent.thread
import kotlin.test.*
import tillseal.*

class CallbackTests : InFolder() {
    private val key = newSigner()
    private var signing: (Payload) -> ByteArray = key::sign
    private val own = SignerSource.Own(object : Signer by key {
        override fun sign(payload: Payload) = signing(payload)
    })

    private fun create() = Journal.create(file, "K", NewDevice(own, keyId = "U:ATU12345678-K1"))

    fun `whatever a signer throws or returns, the sale is an outage receipt`() = create().use { journal ->
        val mishaps = listOf<Pair<String, (Payload) -> ByteArray>>(
            "signer.unreachable" to { throw IOException("offline") },
            "signer.unreachable" to { throw ExecutionException(SocketTimeoutException("half a pair: \ud800")) },
            "signer.unreachable" to { throw TimeoutException() },
            "signer.unreachable" to { throw CardException.NotSent("no card") },
            "signer.unreachable" to { throw SignerException.Unreachable("offline") },
            "signer.misconfigured" to { throw StackOverflowError() },
            "signer.misconfigured" to { throw IllegalStateException("half a pair: \ud800") },
            "signer.misconfigured" to { throw SignerException.Misconfigured("half a pair: \ud800") },
            "signer.wrong_pin" to { throw SignerException.WrongPin(-2) },
            "signer.credentials_refused" to { throw SignerException.CredentialsRefused("expired") },
            "signer.misconfigured" to { ByteArray(3) },
            "signer.wrong_certificate" to newSigner()::sign,
        )
        for ((code, mishap) in mishaps) {
            signing = mishap
            val booked = journal.sale(Amounts(normal = 100))
            assertNull(booked.receipt.signature)
            assertEquals(code to (code != "signer.unreachable"), booked.failures.single().let { it.code to it.isFault })
            assertFalse("\tat " in booked.failures.single().message.english)
        }
        assertNotNull(journal.status().outageSince)
        assertEquals(1, assertFailsWith<TillsealException.NotSigned> { journal.book(Order(Request.Null)) }.failures.size)
        signing = key::sign
        assertEquals(listOf(Purpose.COLLECTIVE), journal.sale(Amounts(normal = 100)).preceding.single().purposes)
        assertEquals(Verdict.VALID, verdictOn(journal))
    }

    fun `a signer may answer in DER, or with r and s`() = create().use { journal ->
        signing = { payload -> key.sign(payload).also { assertEquals(0x30, it[0]) } }
        assertNotNull(journal.sale(Amounts(normal = 1)).receipt.signature)
        signing = { payload -> key.sign(payload).let { der -> rAndS(der) } }
        assertNotNull(journal.sale(Amounts(normal = 1)).receipt.signature)
    }

    private fun rAndS(der: ByteArray): ByteArray {
        val end = 4 + der[3]
        val halves = listOf(der.copyOfRange(4, end), der.copyOfRange(end + 2, der.size))
        return halves.flatMap { (ByteArray(32) + it).takeLast(32) }.toByteArray()
    }

    fun `no journal is made without a signed start receipt`() {
        signing = { throw IOException("offline") }
        assertContains(assertFailsWith<TillsealException.NotSigned> { create() }.message!!, "offline")
        assertFalse(file.exists())
    }

    fun `a signer that calls its journal gets an error instead of waiting for ever`() {
        create().close()
        Journal.open(file, own).use { journal ->
            signing = { payload -> refused<TillsealException.Input>("argument.busy") { journal.status() }.let { key.sign(payload) } }
            assertNotNull(journal.sale(Amounts(normal = 100)).receipt.signature)
        }
    }

    fun `a sale returns while its signer hangs`() {
        create().close()
        val release = CountDownLatch(1)
        signing = { payload -> release.await().let { key.sign(payload) } }
        val codes = Journal.open(file, own, JournalOptions(timeout = Duration.ofMillis(200))).use { journal ->
            List(2) { journal.sale(Amounts(normal = 100)).failures.single().code }
        }
        release.countDown()
        assertEquals(List(2) { "signer.unreachable" }, codes)
    }

    fun `a signer may have the calling thread, and others sell while it hangs`() {
        create().close()
        val (threads, numbers) = mutableListOf<Thread>() to mutableListOf<String>()
        Journal.open(file, own, JournalOptions(timeout = Duration.ofMillis(200), signersOnCallingThread = true)).use { journal ->
            fun sell() = journal.sale(Amounts(normal = 100)).receipt.fields.receiptId.let(numbers::add)
            signing = { payload ->
                threads += Thread.currentThread()
                thread { sell() }.join()
                key.sign(payload)
            }
            sell()
        }
        assertEquals(listOf("3", "2") to listOf(Thread.currentThread()), numbers to threads)
    }

    fun `a wrong PIN is sent once, and a stranger's card gets none`() {
        val (card, stranger) = List(2) { EmulatedCard(CardKind.ACOS_ID, Pin("12345$it")) }
        val options = JournalOptions(pinFolder = folder.resolve("pins"))
        var pin = "123450"
        fun source(card: Card) = SignerSource.SignatureCard(card, SecretSource { pin.ifEmpty { error("cancelled") } })
        fun Journal.failure() = sale(Amounts(normal = 1)).failures.singleOrNull()?.code
        Journal.create(file, "K", NewDevice(source(card)), options = options).close()

        assertEquals("signer.wrong_certificate", Journal.open(file, source(stranger), options).use { it.failure() })
        assertEquals(3, stranger.triesLeft())
        Journal.open(file, source(card), options).use { journal ->
            pin = ""
            assertEquals("signer.misconfigured", journal.failure())
            pin = "999999"
            assertEquals(listOf("signer.wrong_pin", "signer.pin_withheld"), List(2) { journal.failure() })
            assertEquals(2, card.triesLeft())
            pin = "123450"
            assertEquals(1, journal.resetRefusedPins())
            assertNull(journal.failure())
        }
    }
}
