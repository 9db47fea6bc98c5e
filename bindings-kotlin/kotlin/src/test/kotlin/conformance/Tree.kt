package conformance

import com.google.gson.JsonElement
import tillseal.*

fun tree(kind: String, input: JsonElement): Any = when (kind) {
    "tree.round_trip" -> {
        val fields = gson.toJsonTree(decodeFields(input.text("layout"), input["bytes"].hex).map { it.spelled() })
        val again = runCatching { encodeFields(input.text("layout"), fields.fields()).toHexString() }
        check(again.getOrNull() == input.text("bytes")) { "encoding gives $again" }
        mapOf("fields" to fields)
    }
    "tree.encode" -> encodeFields(input.text("layout"), input["fields"].fields()).toHexString()
    else -> error("unknown kind $kind")
}

private fun Field.spelled(): Map<String, Any> {
    val content = when (val value = value) {
        FieldValue.Flag -> "flag" to true
        is FieldValue.Integer -> "integer" to value.number.toString()
        is FieldValue.Text -> "text" to value.text
        is FieldValue.Bytes -> "bytes" to value.bytes.toHexString()
        is FieldValue.Group -> "group" to value.fields.map { it.spelled() }
    }
    return listOfNotNull<Pair<String, Any>>("name" to name, tag?.let { "tag" to it }, content).toMap()
}

private fun JsonElement.fields(): List<Field> = asJsonArray.map { field ->
    val value = field.optional("flag")?.let { FieldValue.Flag }
        ?: field.optional("integer")?.let { FieldValue.Integer(it.asString.toBigInteger()) }
        ?: field.optional("text")?.let { FieldValue.Text(it.asString) }
        ?: field.optional("bytes")?.let { FieldValue.Bytes(it.hex) }
        ?: FieldValue.Group(field["group"].fields())
    Field(field.text("name"), value, field.optional("tag")?.asLong)
}
