// The whole API as Java sees it. The sample and the guide show single calls.

import java.lang.reflect.Modifier
import kotlin.metadata.*
import kotlin.test.*
import tillseal.*

class JavaTests : InFolder() {
    private val types = publicClasses(Keys::class.java.protectionDomain.codeSource.location.path)
    private val KmClass.java get() = Class.forName(name.replace('.', '$').replace('/', '.'))

    fun `no public member has a mangled name`() {
        val methods = (types.map { it.java } + Class.forName("tillseal.Tillseal")).flatMap { it.declaredMethods.asList() }
        val visible = methods.filter { Modifier.isPublic(it.modifiers) && !it.isSynthetic }.map { it.name }
        assertContains(visible, "verify")
        assertEquals(emptyList(), visible.filter { '-' in it && !plumbing.containsMatchIn(it) })
    }

    fun `each function of a companion is static, and each default may be left out`() {
        fun List<KmValueParameter>.counts() = (count { !it.declaresDefaultValue }..size).toList()
        var checked = 0
        for (type in types.filter { it.kind != ClassKind.ENUM_CLASS }) {
            val isCompanion = type.kind == ClassKind.COMPANION_OBJECT
            val owner = when {
                isCompanion -> type.java.enclosingClass
                type.name.endsWith("Interface") -> Class.forName(type.java.name.removeSuffix("Interface"))
                else -> type.java
            }
            for (function in type.functions.filter { it.visibility == Visibility.PUBLIC && it.name != "copy" }) {
                val found = owner.methods.filter { it.name == function.name && (!isCompanion || Modifier.isStatic(it.modifiers)) }
                assertTrue(found.map { it.parameterCount }.containsAll(function.valueParameters.counts()), "${type.name}.${function.name}")
                checked++
            }
            for (constructor in type.constructors.filter { it.visibility == Visibility.PUBLIC }) {
                assertTrue(owner.constructors.map { it.parameterCount }.containsAll(constructor.valueParameters.counts()), type.name)
            }
        }
        assertTrue(checked > 100)
    }
}
