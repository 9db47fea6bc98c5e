// Prints the public API of a jar for api/kotlin.txt, from the metadata that Kotlin's compiler reads.

import java.util.jar.JarFile
import kotlin.metadata.*
import kotlin.metadata.jvm.KotlinClassMetadata

/** What UniFFI makes public for its own use. */
private val plumbing = Regex(
    "Ffi|[Uu]niffi|RustBuffer|ForeignBytes|NoHandle|Disposable|InternalException|ErrorHandler|Impl\\b|callWithHandle|reachabilityFence|ProblemKind",
)

private fun String.short() = removePrefix("tillseal/").removePrefix("kotlin/").removePrefix("collections/").replace('/', '.')

private fun KmType.spelled(): String {
    val name = when (val classifier = classifier) {
        is KmClassifier.Class -> classifier.name.short()
        is KmClassifier.TypeAlias -> classifier.name.short()
        is KmClassifier.TypeParameter -> "T${classifier.id}"
    }
    val inside = if (arguments.isEmpty()) "" else arguments.joinToString(", ", "<", ">") { it.type?.spelled() ?: "*" }
    return name + inside + if (isNullable) "?" else ""
}

/** The metadata do not hold the value of a default. */
private fun List<KmValueParameter>.spelled() =
    joinToString(", ", "(", ")") { "${it.name}: ${it.type.spelled()}${if (it.declaresDefaultValue) " = ..." else ""}" }

private fun KmDeclarationContainer.members(owner: String): List<String> {
    fun on(receiver: KmType?) = receiver?.let { "${it.spelled()}." } ?: owner
    val implied = Regex("component\\d+|copy|equals|hashCode|toString|destroy")
    return typeAliases.filter { it.visibility == Visibility.PUBLIC }.map { "typealias ${it.name} = ${it.expandedType.spelled()}" } +
        properties.filter { it.visibility == Visibility.PUBLIC }
            .map { "${if (it.isVar) "var" else "val"} ${on(it.receiverParameterType)}${it.name}: ${it.returnType.spelled()}" }.sorted() +
        functions.filter { it.visibility == Visibility.PUBLIC && !implied.matches(it.name) }
            .map { "fun ${on(it.receiverParameterType)}${it.name}${it.valueParameters.spelled()}: ${it.returnType.spelled()}" }.sorted()
}

private fun KmClass.lines(): List<String> {
    val own = name.short()
    val parents = supertypes.map { it.spelled() }.filterNot { it == "Any" || plumbing.containsMatchIn(it) }
    val words = listOfNotNull(modality.name, "data".takeIf { isData }, kind.name).joinToString(" ").lowercase().replace('_', ' ')
    val head = "$words $own" + if (parents.isEmpty()) "" else parents.joinToString(prefix = " : ")
    val rest = constructors.filter { it.visibility == Visibility.PUBLIC }.map { "constructor $own${it.valueParameters.spelled()}" } +
        kmEnumEntries.map { "entry $own.${it.name}" } + members("$own.")
    return if (kind == ClassKind.COMPANION_OBJECT) rest else listOf(head) + rest
}

private fun metadata(path: String): List<KotlinClassMetadata> {
    val names = JarFile(path).use { jar -> jar.entries().toList().map { it.name } }.filter { it.endsWith(".class") }
    return names.sorted().mapNotNull { name ->
        val type = Class.forName(name.removeSuffix(".class").replace('/', '.'), false, ClassLoader.getSystemClassLoader())
        type.getAnnotation(Metadata::class.java)?.let(KotlinClassMetadata::readLenient)
    }
}

fun publicClasses(jar: String): List<KmClass> {
    val classes = metadata(jar).filterIsInstance<KotlinClassMetadata.Class>().map { it.kmClass }.sortedBy { it.name }
    val hidden = classes.filter { it.visibility != Visibility.PUBLIC }.map { "${it.name}." }
    return classes.filter { type -> hidden.none("${type.name}."::startsWith) && !plumbing.containsMatchIn(type.name) }
}

fun main(arguments: Array<String>) {
    val topLevel = metadata(arguments.single()).filterIsInstance<KotlinClassMetadata.FileFacade>().flatMap { it.kmPackage.members("") }.sorted()
    val lines = topLevel + publicClasses(arguments.single()).flatMap { it.lines() }
    lines.filterNot(plumbing::containsMatchIn).forEach(::println)
}
