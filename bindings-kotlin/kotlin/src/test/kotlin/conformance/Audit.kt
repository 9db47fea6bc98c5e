package conformance

import com.google.gson.JsonElement
import tillseal.*

/** Gives the members that [expected] asks about. */
fun audit(input: JsonElement, expected: JsonElement): Any {
    val keys = Keys(input.optional("keys")?.asString?.toByteArray(), input.list("certificates").map { it.base64 })
    val options = AuditOptions(rules = input.optional("rules")?.constant<Rules>(), checksFuture = false)
    val report = Audit(keys, options).use { audit ->
        input.list("parts").forEachIndexed { index, part -> audit.addStream(part.asString.byteInputStream(), "part $index") }
        audit.finish().use { it.report() }
    }
    val errors = report.findings.filter { it.severity == Severity.ERROR }
    val warnings = report.findings.filter { it.severity == Severity.WARNING }
    val found = mutableMapOf<String, Any?>(
        "verdict" to report.verdict.spelled,
        "receipts" to report.receipts,
        "errors" to errors.map { mapOf("family" to it.family, "receipt" to it.receipt) },
    )
    if (!expected.isJsonObject) return found
    if (expected.asJsonObject.has("turnover_cents")) found["turnover_cents"] = report.turnoverCents?.toString()
    if (expected.asJsonObject.has("warnings")) {
        found["warnings"] = expected.list("warnings").filter { wanted ->
            val anywhere = !wanted.asJsonObject.has("receipt")
            warnings.any { it.family == wanted.text("family") && (anywhere || it.receipt == wanted.optional("receipt")?.asLong) }
        }
    }
    return found
}
