import java.net.DatagramSocket
import java.net.InetAddress
import java.time.Duration
import kotlin.test.*
import tillseal.*

/** The command's own terminal on loopback, with a TIM in slot 1. */
class ServedTerminal(folder: java.io.File, vararg flags: String) : AutoCloseable {
    private val card = folder.resolve("card").apply { writeText(EmulatedTim(Personalisation(LifeCycle.ACTIVATED)).toJson()) }
    private val process = ProcessBuilder(System.getProperty("tillseal.command"), "sicct", "serve", "--listen", "127.0.0.1:0", "--slot", "1=tim:$card", *flags)
        .redirectError(ProcessBuilder.Redirect.DISCARD).start()
    private val output = process.inputStream.bufferedReader()
    val address = lineAfter("listening on ")
    val fingerprint = lineAfter("fingerprint ")

    private fun lineAfter(start: String) = generateSequence(output::readLine).first { it.startsWith(start) }.removePrefix(start)

    fun type(line: String) = with(process.outputStream) { write("$line\n".toByteArray()); flush() }

    override fun close() {
        process.destroyForcibly().waitFor()
    }
}

class TerminalTests : InFolder() {
    fun `a client logs in, reads keys, books on a slot and hears of its removal`() = ServedTerminal(folder).use { terminal ->
        val shown = assertFailsWith<TillsealException.Untrusted> { SicctClient(terminal.address).connect() }
        assertEquals(terminal.fingerprint, shown.fingerprint)
        val address = "user@${terminal.address}?fingerprint=${terminal.fingerprint}"
        assertFailsWith<TillsealException.Terminal> { SicctClient(address, SicctOptions(SecretSource { "wrong" })).connect() }
        SicctClient(address, SicctOptions(SecretSource { "user" })).use { client ->
            assertTrue(client.status().slots.first().hasCard)
            assertTrue(client.run(decodeFields("sicct.command", "8013004600".hexToByteArray())).isSuccess)
            terminal.type("4711 ok")
            val answer = client.input("Amount?")
            assertEquals("4711", answer.data.decodeToString())
            assertFalse("4711" in answer.toString())
            client.slot(1).use { slot -> assertEquals(1, TimJournal.create(file, slot).use { it.sale(coffee) }.record.sequence) }
            refused<TillsealException.Input>("argument.value") { client.slot(0) }
            terminal.type("remove 1")
            assertContains(generateSequence { client.nextEvent(Duration.ofSeconds(30)) }, TerminalEvent.CardRemoved(1))
            assertFailsWith<CardException.NotSent> { client.slot(1).begin() }
        }
    }.let { }

    fun `discovery finds a terminal on loopback`() {
        val port = DatagramSocket(0, InetAddress.getByName("127.0.0.1")).use { it.localPort }
        ServedTerminal(folder, "--discovery", "127.0.0.1:$port").use { terminal ->
            assertEquals(terminal.address, discoverTerminals("127.0.0.1", Duration.ofSeconds(2), port).single().address)
        }
    }
}
