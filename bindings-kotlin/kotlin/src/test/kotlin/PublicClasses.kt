// The public classes of a jar, from the metadata that Kotlin's compiler reads.

import java.util.jar.JarFile
import kotlin.metadata.*
import kotlin.metadata.jvm.KotlinClassMetadata

/** What UniFFI makes public for its own use. */
val plumbing = Regex(
    "Ffi|[Uu]niffi|RustBuffer|ForeignBytes|NoHandle|Disposable|InternalException|ErrorHandler|Impl\\b|callWithHandle|reachabilityFence|ProblemKind",
)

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
