@file:JvmName("Tillseal")
@file:JvmMultifileClass

package tillseal

import java.io.IOException
import java.io.InputStream
import java.util.Locale

/** The German text under a German default locale, and otherwise the English one. */
val Wording.localized: String get() = if (Locale.getDefault().language == "de") german else english

/** The receipt that was asked for. */
val Booked.receipt: Receipt get() = requested.receipt

/** All that must be printed, in order: any null receipts that had to come first, then [receipt]. */
val Booked.receipts: List<Receipt> get() = (preceding + requested).map { it.receipt }

/** Reads [stream] to its end as a part, which the report calls [name]. It is not closed. */
@Throws(TillsealException::class, IOException::class)
fun Audit.addStream(stream: InputStream, name: String) {
    val buffer = ByteArray(1 shl 18)
    while (true) {
        val length = stream.read(buffer)
        if (length < 0) return endPart(name)
        push(buffer.copyOf(length))
    }
}
