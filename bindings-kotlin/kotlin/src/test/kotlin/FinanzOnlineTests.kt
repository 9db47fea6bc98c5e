import kotlin.test.*
import tillseal.*

class FinanzOnlineTests : InFolder() {
    private val closed = NewDevice(SignerSource.Software, keyId = "U:ATU12345678-K1")

    private fun withEmulator(test: (FinanzOnlineLogin) -> Unit) {
        val process = ProcessBuilder(System.getProperty("tillseal.command"), "rksv", "finanzonline-emulator", "--production").start()
        try {
            val url = process.inputStream.bufferedReader().readLine().replace("listening on ", "http://")
            test(FinanzOnlineLogin(FinanzOnlineMode.PRODUCTION, "123456789", "webuser", SecretSource { "s3cr3t" }, "ATU87654321", url))
        } finally {
            process.destroyForcibly().waitFor()
        }
    }

    fun `a run meets the duties and goes on past a trial`() = withEmulator { login ->
        val trial = Journal.create(folder.resolve("trial"), "KASSE-0", NewDevice(SignerSource.Software))
        val journal = Journal.create(file, "KASSE-1", closed)
        with(journal.status()) { assertEquals(lastTime!!.toLocalDate().plusDays(7), due.first().deadline!!.toLocalDate()) }
        val (skipped, done) = reportToFinanzOnline(listOf(trial, journal), login)
        assertEquals("finanzonline.trial", skipped.errorCode)
        assertEquals(ReportStanding.COMPLETE to List(3) { "accepted" }, done.standing to done.duties.map { it.result })
        assertEquals("in_service", askFinanzOnline(FinanzOnlineQuestion.RegisterState("KASSE-1"), login).state)
        assertFalse("s3cr3t" in login.toString())

        journal.book(Order(Request.Yearly))
        assertEquals(listOf("The receipt has passed."), sendWhatIsDue(journal, login))
    }

    fun `a duty is settled by name, and a receipt has its plain text`() = Journal.create(file, "KASSE-1", closed).use { journal ->
        journal.settle("register-register")
        refused<TillsealException.Input>("register.duty") { journal.settle("register-register") }
        assertEquals(listOf("register-device/U:ATU12345678-K1", "check-start-receipt"), journal.status().due.map { it.name })
        assertTrue(journal.receipt().requested.paper().text.startsWith("Startbeleg\nKassen-ID"))
    }
}
