package conformance

import com.google.gson.JsonElement
import com.google.gson.JsonParser
import java.nio.file.Files
import java.time.LocalDateTime
import java.time.format.DateTimeFormatter
import tillseal.*

fun rksv(kind: String, input: JsonElement, expected: JsonElement): Any = with(input) {
    fun content() = text("json").toByteArray()
    fun written(json: String) = mapOf("json" to JsonParser.parseString(json))
    fun key() = AesKey.fromBase64(text("key"))
    when (kind) {
        "rksv.algorithm_id" -> parseAlgorithmId(text("text")).let {
            mapOf("country" to it.country, "provider" to it.provider, "closed" to it.isClosed)
        }
        "rksv.payload.encode" -> mapOf("payload" to fields().toPayload().text)
        "rksv.payload.decode" -> parsePayload(text("payload")).fields.spelled()
        "rksv.receipt_json.encode" -> written(fields().toJson())
        "rksv.receipt_json.decode" -> receiptFieldsFromJson(text("algorithm"), content()).spelled()
        "rksv.receipt.encode" -> {
            val payload = parsePayload(text("payload"))
            val receipt = optional("signature")?.let { payload.signed(it.hex) } ?: payload.outage()
            mapOf("jws" to receipt.jws, "qr" to receipt.qr, "ocr" to receipt.ocr)
        }
        "rksv.receipt.decode" -> parseReceipt(text("text")).let {
            val form = receiptForm(text("text")).spelled
            mapOf("form" to form, "payload" to it.payload, "signature" to it.signature?.toHexString(), "kind" to it.kind.spelled)
        }
        "rksv.signature" -> mapOf("valid" to parseReceipt(text("text")).isSignedBy(this["public_key"].base64))
        "rksv.chain_value" -> {
            val after = optional("previous")?.let { parseReceipt(it.asString).nextChainValue() }
            mapOf("chain" to (after ?: startChainValue(text("register_id"))))
        }
        "rksv.counter.encrypt" -> {
            val cents = text("cents").toBigInteger()
            mapOf("counter" to key().encrypt(text("register_id"), text("receipt_id"), cents, this["bytes"].asInt))
        }
        "rksv.counter.decrypt" ->
            mapOf("cents" to key().decrypt(text("register_id"), text("receipt_id"), text("counter"))?.toString())
        "rksv.aes_key_checksum" -> mapOf("checksum" to key().checksum())
        "rksv.link_hash" -> mapOf("hash" to parseReceipt(text("qr")).linkHash)
        "rksv.handover.encode" -> written(Handover(parseReceipt(text("jws")), certificate(), issuers()).toJson())
        "rksv.handover.decode" -> handoverFromJson(content()).let { spell(it.certificate, it.issuers) + ("jws" to it.receipt.jws) }
        "rksv.export.encode" -> written(Export(list("groups").map { it.group() }).toJson())
        "rksv.export.decode" -> mapOf(
            "groups" to exportFromJson(content()).groups.map { group ->
                spell(group.certificate, group.issuers) + ("receipts" to group.receipts.map { it.jws })
            },
        )
        "rksv.key_container.encode" -> written(container().toJson())
        "rksv.key_container.decode" -> keyContainerFromJson(content()).spelled()
        "rksv.audit" -> audit(input, expected)
        "rksv.card" -> Script.play(this["script"]) { sign(it) }
        "rksv.register" -> register(list("steps"))
        "rksv.journal" -> RksvTill().play(list("steps"))
        else -> error("unknown kind $kind")
    }
}

private fun JsonElement.fields(): ReceiptFields {
    val (normal, reduced1, reduced2, zero, special) = list("amounts").map { it.asString.toLong() }
    return ReceiptFields(
        text("algorithm"), text("register_id"), text("receipt_id"), LocalDateTime.parse(text("time")),
        Amounts(normal, reduced1, reduced2, zero, special), text("counter"), text("serial"), text("chain"),
    )
}

private fun ReceiptFields.spelled() = mapOf(
    "algorithm" to algorithm, "register_id" to registerId, "receipt_id" to receiptId,
    "time" to time.format(DateTimeFormatter.ISO_LOCAL_DATE_TIME),
    "amounts" to with(amounts) { listOf(normal, reduced1, reduced2, zero, special) }.map { it.toString() },
    "counter" to counter, "serial" to serial, "chain" to chain,
)

private fun JsonElement.certificate() = optional("certificate")?.let { readCertificate(it.base64) }

private fun JsonElement.issuers() = list("issuers").map { readCertificate(it.base64) }

private fun JsonElement.group() = ExportGroup(list("receipts").map { parseReceipt(it.asString) }, certificate(), issuers())

private fun spell(own: Certificate?, issuers: List<Certificate>): Map<String, Any?> =
    mapOf("certificate" to own?.der?.toBase64(), "issuers" to issuers.map { it.der.toBase64() })

private fun JsonElement.container() = KeyContainer(
    optional("aes_key")?.let { AesKey.fromBase64(it.asString) },
    list("entries").map { ContainerEntry(it.text("id"), it["der"].base64, it.text("type") == "certificate") },
)

private fun KeyContainer.spelled() = mapOf(
    "aes_key" to aesKey?.toBase64(),
    "entries" to entries.map {
        mapOf("id" to it.id, "type" to if (it.isCertificate) "certificate" else "public_key", "der" to it.der.toBase64())
    },
)

private fun JsonElement.sign(card: Card): Any {
    val pins = Files.createTempDirectory("pins").toFile()
    try {
        val signer = CardSigner(card, SecretSource { text("pin") }, pins)
        val signature = signer.sign(parsePayload(text("payload"))).signature
        return mapOf("certificate" to signer.identity().certificate?.der?.toBase64(), "signature" to signature?.toHexString())
    } finally {
        pins.deleteRecursively()
    }
}
