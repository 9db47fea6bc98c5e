// Runs each public method of each test class on a new instance. JUnit would need Maven.

import java.io.File
import java.lang.reflect.InvocationTargetException
import java.nio.file.Files
import java.security.KeyPairGenerator
import java.security.spec.ECGenParameterSpec
import kotlin.system.exitProcess
import kotlin.test.assertEquals
import kotlin.test.assertFailsWith
import tillseal.*

/** 15 January 2025, at noon in UTC. */
const val NOON = 1_736_942_400L
const val DAY = 86_400L

abstract class InFolder {
    val folder: File = Files.createTempDirectory("tillseal").toFile()
    val file = File(folder, "till.journal")

    fun verdictOn(journal: Journal): Verdict = with(journal.export(Files.createTempDirectory(folder.toPath(), "export").toFile())) {
        verify(exportFile, Keys(keyFile.readBytes())).report().verdict
    }
}

inline fun <reified T : TillsealException> refused(code: String, call: () -> Unit): T =
    assertFailsWith<T>(block = call).also { assertEquals(code, it.code, it.message) }

fun newSigner() = KeyStoreSigner(KeyPairGenerator.getInstance("EC").apply { initialize(ECGenParameterSpec("secp256r1")) }.generateKeyPair())

fun main() {
    val tests = listOf(JournalTests::class, RegisterTests::class, AuditTests::class, CallbackTests::class, TimTests::class,
        TerminalTests::class, FinanzOnlineTests::class, SecretTests::class, JavaTests::class, ExampleTests::class, ReleasedTests::class)
        .flatMap { type -> type.java.declaredMethods.filter { ' ' in it.name && '$' !in it.name } }
    val failed = tests.count { test ->
        val instance = test.declaringClass.getConstructor().newInstance() as InFolder
        try {
            test.invoke(instance)
            false
        } catch (failure: InvocationTargetException) {
            println("FAILED: ${test.name}\n${failure.cause?.stackTraceToString()}")
            true
        } finally {
            instance.folder.deleteRecursively()
        }
    }
    println("kotlin: ${tests.size - failed} of ${tests.size} tests passed")
    exitProcess(if (failed == 0 && tests.isNotEmpty()) 0 else 1)
}
