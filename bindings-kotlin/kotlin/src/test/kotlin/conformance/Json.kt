package conformance

import com.google.gson.Gson
import com.google.gson.GsonBuilder
import com.google.gson.JsonElement
import java.util.Base64

val gson: Gson = GsonBuilder().serializeNulls().create()

operator fun JsonElement.get(name: String): JsonElement = asJsonObject[name] ?: error("no member $name")

fun JsonElement.optional(name: String): JsonElement? = asJsonObject[name]?.takeUnless { it.isJsonNull }

fun JsonElement.text(name: String): String = this[name].asString

fun JsonElement.list(name: String): List<JsonElement> = this[name].asJsonArray.toList()

val JsonElement.hex: ByteArray get() = asString.hexToByteArray()

val JsonElement.base64: ByteArray get() = Base64.getDecoder().decode(asString)

fun ByteArray.toBase64(): String = Base64.getEncoder().encodeToString(this)

/** The vectors' name of a constant: `REDUCED1` is `reduced_1`, and `P256` is `p256`. */
val Enum<*>.spelled: String get() = name.lowercase().replace(Regex("(?<=[a-z]{2})(?=\\d)"), "_")

inline fun <reified T : Enum<T>> JsonElement.constant(): T = enumValues<T>().single { it.spelled == asString }
