package dev.txweave.kotlin.internal

import java.lang.reflect.Method
import java.lang.reflect.ParameterizedType
import java.lang.reflect.Type
import java.lang.reflect.TypeVariable
import java.lang.reflect.WildcardType
import kotlin.coroutines.Continuation
import kotlin.metadata.isNullable
import kotlin.metadata.jvm.KotlinClassMetadata
import kotlin.metadata.jvm.signature

/**
 * What a suspend function returns. It hands over the bare content of a value class when it returns without suspending,
 * and a box when it resumes its caller. A body that has not suspended may still have to wait for its commit.
 */
internal class SuspendResult private constructor(
    private val function: Method,
    private val box: Method?,
    private val isUnit: Boolean,
) {
    val mayBeUnboxed: Boolean = box != null

    /** Only Kotlin's metadata tells `Result<T>?` that is null from `Result<T?>` that holds null. */
    private val isNullable: Boolean by lazy {
        val metadata = function.declaringClass.getAnnotation(Metadata::class.java)
        val functions = when (val owner = metadata?.let(KotlinClassMetadata::readLenient)) {
            is KotlinClassMetadata.Class -> owner.kmClass.functions
            is KotlinClassMetadata.FileFacade -> owner.kmPackage.functions
            is KotlinClassMetadata.MultiFileClassPart -> owner.kmPackage.functions
            else -> emptyList()
        }
        val descriptor = function.parameterTypes.joinToString("", "(", ")Ljava/lang/Object;") { it.descriptorString() }
        functions.any {
            it.signature?.name == function.name && it.signature?.descriptor == descriptor && it.returnType.isNullable
        }
    }

    /** One that overrides a function of a wider result, and so has a bridge, never unboxes. */
    private val isBridged: Boolean by lazy {
        function.declaringClass.declaredMethods.any {
            it.isBridge && it.parameterCount == function.parameterCount &&
                it.name.substringBefore('-') == function.name.substringBefore('-')
        }
    }

    /** A function of `Unit` may pass on the result of its last call, which must not be taken for its own. */
    fun own(value: Any?): Any? = if (isUnit && (value != null || !isNullable)) Unit else value

    /** The form for a resume, of what the function returned without suspending. */
    fun boxed(returned: Any?): Any? = if (box == null ||
        isBoxed(returned, box)
    ) {
        returned
    } else {
        box.invoke(null, returned)
    }

    private fun isBoxed(returned: Any?, box: Method): Boolean = when {
        returned == null -> isNullable || box.parameterTypes[0].isPrimitive

        !box.declaringClass.isInstance(returned) -> false

        // A Result can hold another.
        else -> !box.parameterTypes[0].isInstance(returned) || isNullable || isBridged
    }

    companion object {
        /** Null if the function does not suspend. Its types may be stand-ins, so the real one is loaded by name. */
        fun of(function: Method, loader: ClassLoader?): SuspendResult? {
            val last = function.parameterTypes.lastOrNull()
            if (function.returnType != Any::class.java || last?.name != Continuation::class.java.name) return null
            val argument = (function.genericParameterTypes.last() as? ParameterizedType)?.actualTypeArguments?.first()
            val declared = erasureOf(argument)
            val box = declared?.takeIf { it.isAnnotationPresent(JvmInline::class.java) }
                ?.let { Class.forName(it.name, false, loader).declaredMethods }?.find { it.name == "box-impl" }
            return SuspendResult(function, box?.apply { trySetAccessible() }, declared?.name == Unit::class.java.name)
        }

        private fun erasureOf(type: Type?): Class<*>? = when (type) {
            is Class<*> -> type
            is ParameterizedType -> erasureOf(type.rawType)
            is WildcardType -> erasureOf(type.lowerBounds.firstOrNull())
            is TypeVariable<*> -> erasureOf(type.bounds.first())
            else -> null
        }
    }
}
