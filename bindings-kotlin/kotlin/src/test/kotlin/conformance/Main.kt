// Runs every case in the folder that TILLSEAL_VECTORS names, or else in the one that is given.

package conformance

import com.google.gson.JsonElement
import com.google.gson.JsonParser
import java.io.File
import java.time.DateTimeException
import kotlin.system.exitProcess
import tillseal.TillsealException

fun main(arguments: Array<String>) {
    val folder = File(System.getenv("TILLSEAL_VECTORS") ?: arguments.single())
    val cases = listOf("rksv", "insika", "sicct").flatMap { standard ->
        val suites = File(folder, standard).listFiles().orEmpty().sorted().map { JsonParser.parseString(it.readText()) }
        check(suites.all { it["version"].asInt == 1 }) { "$standard has another version" }
        suites.flatMap { it.list("cases") }.ifEmpty { error("$standard has no cases") }
    }
    val failures = cases.mapNotNull(::failure).onEach(::println)
    if (failures.isNotEmpty()) exitProcess(1)
    println("conformance: kotlin ${cases.size}")
}

private fun failure(case: JsonElement): String? {
    val expected = case.optional("expect") ?: case["error"]
    val kind = case.text("kind")
    val outcome = try {
        when (kind.substringBefore('.')) {
            "rksv" -> rksv(kind, case["input"], expected)
            "insika" -> insika(kind, case["input"], expected)
            else -> tree(kind, case["input"])
        }
    } catch (refusal: TillsealException) {
        refusal.code
    } catch (_: DateTimeException) {
        // A time that java.time cannot hold never gets as far as the library.
        if (kind.startsWith("rksv")) "format.time" else "input.time"
    } catch (crash: Exception) {
        crash.toString()
    }
    val found = JsonParser.parseString(gson.toJson(outcome))
    return if (found == expected) null else "${case.text("id")}\n  found    $found\n  expected $expected"
}
