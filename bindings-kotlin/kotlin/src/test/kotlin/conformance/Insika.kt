package conformance

import com.google.gson.JsonElement
import java.time.LocalDate
import java.time.LocalDateTime
import tillseal.*

fun insika(kind: String, input: JsonElement, expected: JsonElement): Any = with(input) {
    when (kind) {
        "insika.sale" -> {
            val sale = this["sale"].sale()
            val command = sale.toApdu(LocalDateTime.parse(text("time")), this["mode"].constant(), this["currency"].asInt)
            mapOf("items" to sale.encodeItems().toHexString(), "command" to command.toHexString())
        }
        "insika.record" -> judge()
        "insika.audit" -> audit(input, expected)
        "insika.emulator" -> emulate(expected)
        "insika.client" -> Script.play(this["script"]) { sign(it) }
        "insika.journal" -> InsikaTill().play(list("steps"))
        else -> error("unknown kind $kind")
    }
}

private fun JsonElement.sale() = TimSale(
    text("operator"), list("items").map { it.item() },
    net = this["net"].asBoolean, training = this["training"].asBoolean, deliveryNote = this["delivery_note"].asBoolean,
)

private fun JsonElement.item() = Item(
    name = optional("name")?.asString,
    prices = list("prices").map { Price(it.text("cents").toLong(), it["class"].constant(), it["rate"].asInt) },
    quantity = optional("quantity")?.asString,
    unit = optional("unit")?.asString,
    discount = this["discount"].asBoolean,
    thirdParty = this["third_party"].asBoolean,
    distance = optional("distance")?.asLong,
    start = optional("start")?.let { LocalDateTime.parse(it.asString) },
    objects = optional("objects")?.hex,
)

private fun JsonElement.judge(): Any {
    val read: (ByteArray, ByteArray, ByteArray?, String?) -> TimRecord = if (text("type") == "report") ::readTimReport else ::readTimTransaction
    val record = read(this["request"].hex, this["response"].hex, optional("items")?.hex, null)
    val turnovers = record.booking?.turnovers?.map { it.vatClass to it.turnover.toString() }
        ?: record.report?.classes?.map { it.vatClass to it.turnover.toString() }
    return mapOf(
        "sequence" to record.sequence,
        "turnovers" to turnovers.orEmpty().map { (vatClass, cents) -> mapOf("class" to vatClass.spelled, "cents" to cents) },
        "signed" to record.signedBytes.toHexString(),
        "valid" to record.isSignedBy(readCertificate(this["certificate"].base64)),
    )
}

/** A response that fits its expected pattern is given as that pattern. */
private fun JsonElement.emulate(expected: JsonElement): Any {
    val personalisation = with(this["card"]) {
        Personalisation(
            this["life_cycle"].constant<LifeCycle>(), this["mode"].constant<TimMode>(), TimId(text("taxpayer"), this["number"].asLong),
            this["currency"].asInt, optional("country")?.asInt, Pin(text("pin")), LocalDate.parse(text("date")), this["months"].asInt,
        )
    }
    return EmulatedTim(personalisation).use { card ->
        card.begin()
        val responses = list("commands").mapIndexed { index, command ->
            val found = card.transmit(command.hex).toHexString()
            val pattern = expected.list("responses")[index].asString
            if (found.matches(Regex(pattern.replace("*", ".*")))) pattern else found
        }
        mapOf("responses" to responses)
    }
}

private fun JsonElement.sign(card: Card): Any = TimClient(card).use { client ->
    val state = client.connect()
    val records = list("orders").map { order ->
        state.prepare(order.order(), LocalDateTime.parse(order.text("time")))
        client.sign(state).let { mapOf("request" to it.request.toHexString(), "response" to it.response.toHexString()) }
    }
    mapOf("certificate" to state.certificate().der.toBase64(), "records" to records)
}

private fun JsonElement.order(): TimOrder = when (val type = text("type")) {
    "sale" -> TimOrder.Sale(this["sale"].sale())
    "data" -> TimOrder.Data(this["data"].hex)
    "tax_payer" -> TimOrder.TaxPayer(this["data"].hex)
    "time_stamp" -> TimOrder.TimeStamp(this["data"].hex)
    "report" -> optional("data")?.let { TimOrder.ReportWith(it.hex) } ?: TimOrder.Report
    "activate" -> TimOrder.Activate(Pin(text("pin")))
    "deactivate" -> TimOrder.Deactivate
    else -> error("unknown order $type")
}
