package dev.txweave.kotlin.internal

import java.lang.reflect.Field
import java.lang.reflect.Method
import java.lang.reflect.Modifier

/**
 * Tells a resume from a call. A suspend function resumes by calling itself, with its state machine for the continuation
 * and the sign bit of the machine's label set. The function's first instructions make the same test, and clear the bit.
 */
internal object Resumption {
    private class Label(val field: Field?)

    private val labels = object : ClassValue<Label>() {
        override fun computeValue(type: Class<*>): Label = Label(
            type.declaredFields.find { it.name == "label" && it.type == Integer.TYPE && it.trySetAccessible() },
        )
    }

    fun isResuming(continuation: Any): Boolean =
        (labels.get(continuation.javaClass).field?.getInt(continuation) ?: 0) < 0

    /** A state machine lies in the package of its function. */
    fun checkReadable(function: Method) {
        val owner = function.declaringClass
        require(Modifier.isAbstract(function.modifiers) || owner.module.isOpen(owner.packageName, javaClass.module)) {
            "A suspend function in a named module must let txweave see when it resumes. Add \"opens" +
                " ${owner.packageName} to dev.txweave.kotlin;\" to the module ${owner.module.name}."
        }
    }
}
