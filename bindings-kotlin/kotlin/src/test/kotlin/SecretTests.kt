import kotlin.metadata.*
import kotlin.test.*
import tillseal.*

private const val SECRET = "654321"
private val bytes = SECRET.toByteArray()
private val soundsSecret = Regex("secret|pin|password|token|key|identity", RegexOption.IGNORE_CASE)

class SecretTests : InFolder() {
    private val aesKey = AesKey.generate()
    private val types = publicClasses(Keys::class.java.protectionDomain.codeSource.location.path)

    /** Each member that holds a secret as plain bytes or text, and a value that has one there. */
    private val holders = mapOf(
        "Keys.container" to Keys(container = bytes),
        "Keys.certificates" to Keys(certificates = listOf(bytes)),
        "Keys.files" to Keys(files = listOf(bytes)),
        "SicctOptions.identity" to SicctOptions(identity = bytes),
        "TerminalAnswer.data" to TerminalAnswer(true, 0x9000, Wording("", ""), bytes, emptyList()),
    )

    private fun assertHidden(value: Any) {
        val spellings = listOf(SECRET, bytes.joinToString(), bytes.toHexString(), aesKey.toBase64())
        assertFalse(spellings.any { it in value.toString() }, "$value shows a secret")
    }

    private fun KmType.holds(name: String): Boolean =
        classifier == KmClassifier.Class(name) || arguments.any { it.type?.holds(name) == true }

    fun `every member that may hold a secret is known to be public or is hidden`() {
        val public = java.io.File(System.getProperty("tillseal.root"), "bindings-kotlin/kotlin/src/test/public-members.txt").readLines()
        val suspects = types.flatMap { type ->
            type.properties
                .filter { it.returnType.holds("kotlin/ByteArray") || it.returnType.holds("kotlin/String") && soundsSecret.containsMatchIn(it.name) }
                .map { "${type.name.substringAfter('/').substringBefore('.')}.${it.name}" }
        }
        assertEquals(holders.keys, suspects.toSet() - public.toSet())
        holders.values.forEach(::assertHidden)
    }

    fun `no handle prints what it holds`() {
        val handles = types.filter { type -> type.supertypes.any { it.holds("java/lang/AutoCloseable") } }
        assertContains(handles.map { it.name }, "tillseal/AesKey")
        assertEquals(emptyList(), handles.filter { type -> type.functions.any { it.name == "toString" } }.map { it.name })
    }

    fun `what holds a key, a PIN or a secret field hides it`() {
        val (pin, source) = Pin(SECRET) to SecretSource { SECRET }
        val field = Field("pin", FieldValue.Text(SECRET), secret = true)
        listOf(
            LaterReceipts.Files(emptyList(), Keys(bytes, aesKey = aesKey)), KeyContainer(aesKey, emptyList()),
            JournalOptions(source, source, aesKey), SicctOptions(source), Personalisation(pin = pin), TimOrder.Activate(pin),
            NewDevice(SignerSource.SignatureCard(EmulatedCard(CardKind.ACOS_ID, pin), source)),
            field, FieldValue.Group(listOf(field)), Field("group", FieldValue.Group(listOf(field))),
        ).forEach(::assertHidden)
    }

    fun `no error repeats a secret`() = listOf(
        { Pin("${SECRET}x") },
        { AesKey.fromBase64(SECRET) },
        { Audit(Keys(files = listOf(bytes))) },
        { keyContainerFromJson("""{"base64AESKey": "$SECRET"}""".toByteArray()) },
        { SicctClient("sicct://user:$SECRET@127.0.0.1") },
        { SicctClient("sicct://127.0.0.1", SicctOptions(identity = bytes)) },
        { openCard("sicct://user:$SECRET@127.0.0.1/1") },
    ).forEach { call -> assertHidden(assertFailsWith<TillsealException> { call() }.wording) }
}
