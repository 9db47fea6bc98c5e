// The register on a real SQLite database, through the store in docs/kotlin.md.

import java.io.File
import java.io.IOException
import java.sql.Connection
import java.sql.DriverManager
import java.util.concurrent.Callable
import java.util.concurrent.Executors
import kotlin.test.*
import tillseal.*

fun connect(file: File): Connection = DriverManager.getConnection("jdbc:sqlite:$file")

class RegisterTests : InFolder() {
    private val key = AesKey.generate()
    private val device = newSigner().let { RegisterDevice(it.identity(), SignerSource.Own(it), "U:ATU12345678-K1") }
    private val database = connect(file)
    private val store = SqlStore(database)
    private var now = NOON
    private val euro = Amounts(normal = 100)

    private fun on(store: RegisterStore, vararg devices: RegisterDevice = arrayOf(device)) =
        Register(store, key, devices.asList(), RegisterOptions(folder.resolve("pins"), clock = { now }))

    private fun started() = on(store).apply { start("KASSE-1") }
    private fun sql(vararg statements: String) = statements.forEach { database.createStatement().use { query -> query.execute(it) } }

    private fun audit(register: Register, from: SqlStore = store): Audited {
        writeExport(register, from, folder)
        return verify(folder.resolve("dep-export.json"), Keys(folder.resolve("cryptographicMaterialContainer.json").readBytes()))
    }

    private fun assertValid(register: Register, cents: Int, from: SqlStore = store) = with(audit(register, from).report()) {
        assertEquals(Verdict.VALID to cents.toBigInteger(), verdict to turnoverCents, findings.toString())
    }

    fun `it starts once, brings the monthly receipt, and repeats a request`() {
        refused<TillsealException.Register>("register.missing") { on(store).sale(euro) }
        val register = started().apply { sale(euro) }
        refused<TillsealException.Register>("register.exists") { register.start("KASSE-2") }
        now += 20 * DAY
        assertContains(register.status().due.map { it.code }, "monthly-receipt")
        val first = register.sale(euro, "a")
        assertEquals(listOf(listOf(Purpose.MONTHLY)), first.preceding.map { it.purposes })
        assertEquals(true to first.receipts, on(store).sale(euro, "a").let { it.repeated to it.receipts })
        assertEquals(first.receipts to null, register.lookUp("a")?.receipts to register.lookUp("b"))
        refused<TillsealException.Register>("register.request_conflict") { register.sale(Amounts(normal = 1), "a") }
        refused<TillsealException.Register>("register.number_used") { register.book(Order(Request.Sale(euro), receiptId = "2")) }
        refused<TillsealException.Input>("argument.value") { register.book(Order(Request.Sale(euro), record = "{}")) }
        register.settle("register-register")
        assertFalse("register-register" in register.status().due.map { it.code })
        assertValid(register, 200)
    }

    fun `after a commit that fails, the same request is booked once`() {
        val register = started()
        // SQLite checks a deferred key at COMMIT itself.
        sql(
            "PRAGMA foreign_keys = ON", "CREATE TABLE orphans (parent REFERENCES receipts DEFERRABLE INITIALLY DEFERRED)",
            "CREATE TRIGGER trap AFTER INSERT ON receipts BEGIN INSERT INTO orphans VALUES (-1); END",
        )
        val thrown = refused<TillsealException.Register>("register.maybe_stored") { register.sale(euro, "a") }
        assertTrue(thrown.mayBeStored && "FOREIGN KEY" in thrown.message!!, thrown.message)
        assertNull(register.lookUp("a"))
        sql("DROP TRIGGER trap")
        assertFalse(register.sale(euro, "a").repeated)

        val unconfirmed = on(object : RegisterStore by store {
            override fun commit(previous: String?, next: String, receipts: List<StoredReceipt>): Boolean {
                store.commit(previous, next, receipts)
                throw IOException("connection lost")
            }
        })
        assertTrue(refused<TillsealException.Register>("register.maybe_stored") { unconfirmed.sale(euro, "b") }.mayBeStored)
        assertTrue(register.sale(euro, "b").repeated)
        assertValid(register, 200)
    }

    fun `a writer that another overtakes goes on from that one's receipt`() = connect(file).use { other ->
        val (rival, answers) = started() to mutableListOf<Boolean>()
        val own = SqlStore(other)
        val slow = on(object : RegisterStore by own {
            override fun commit(previous: String?, next: String, receipts: List<StoredReceipt>): Boolean {
                if (answers.isEmpty()) rival.sale(euro, "rival")
                return own.commit(previous, next, receipts).also(answers::add)
            }
        })
        assertEquals("3" to listOf(false, true), slow.sale(euro, "slow").receipt.fields.receiptId to answers)
        assertValid(rival, 200)
    }

    fun `two writers that get the same orders book each once`() {
        val (register, threads) = started() to Executors.newFixedThreadPool(2)
        val writer = Callable { connect(file).use { with(on(SqlStore(it))) { List(8) { basket -> sale(euro, "basket $basket").receipt } } } }
        val (first, second) = threads.invokeAll(listOf(writer, writer)).also { threads.shutdown() }.map { it.get() }
        assertEquals(first, second)
        assertValid(register, 800)
    }

    fun `a retired card never signs again, and stays in the export`() {
        val (old, new) = List(2) {
            val source = SignerSource.SignatureCard(EmulatedCard(CardKind.ACOS_ID, Pin("123456"))) { "123456" }
            RegisterDevice(identifySigner(source, RegisterOptions(folder.resolve("pins"))), source)
        }
        now = System.currentTimeMillis() / 1000
        on(store, old).apply { start("KASSE-1") }.sale(euro)
        val register = on(store, new, old.copy(source = null))
        refused<TillsealException.Input>("argument.value") { register.retireDevice("1234") }
        register.retireDevice(old.identity.certificate!!.serial)
        register.sale(euro)
        assertFailsWith<TillsealException> { on(store, old).sale(euro) }
        assertValid(register, 200)
        val groups = exportFromJson(folder.resolve("dep-export.json").readBytes()).groups
        assertEquals(listOf(old, new).map { it.identity.certificate }, groups.map { it.certificate })
    }

    fun `a restored database replays the later receipts`() {
        val register = started()
        sql("VACUUM INTO '${folder.resolve("backup")}'")
        val later = List(2) { register.sale(euro).receipt }
        connect(folder.resolve("backup")).use { backup ->
            val restored = on(SqlStore(backup))
            assertFailsWith<TillsealException> { restored.replay(later.reversed()) }
            restored.replay(later)
            assertTrue(restored.sale(euro).receipt.fields.receiptId.startsWith("T"))
            assertValid(restored, 300, SqlStore(backup))
        }
    }

    fun `it takes over from a journal's export`() {
        val options = JournalOptions(aesKey = key, clock = { now })
        val old = Journal.create(folder.resolve("old"), "KASSE-1", NewDevice(device.source!!, device.keyId), options = options).use {
            it.sale(euro)
            it.export(folder.resolve("earlier"))
        }
        val (register, keys) = on(store) to Keys(old.keyFile.readBytes())
        register.takeOver(verify(old.exportFile, keys))
        register.sale(euro)
        writeExport(register, store, folder)
        with(verifyFiles(listOf(old.exportFile, folder.resolve("dep-export.json")), keys).report()) {
            assertEquals(Verdict.VALID to 200.toBigInteger(), verdict to turnoverCents)
        }
    }

    fun `a store that calls its register gets an error instead of waiting for ever`() {
        lateinit var register: Register
        register = on(object : RegisterStore by store {
            override fun state() = refused<TillsealException.Input>("argument.busy") { register.status() }.let { store.state() }
        })
        assertEquals(listOf(Purpose.START), register.start("KASSE-1").requested.purposes)
    }
}
