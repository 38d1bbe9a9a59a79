package com.example.shop

import dev.txweave.Propagation
import dev.txweave.Transactional
import dev.txweave.weaving.Weaving

/** Final, as Kotlin makes it: no all-open plugin is needed. */
class KotlinOrders {
    @Transactional
    fun place(order: String, audited: Boolean = true) {
        if (audited) audit(order)
        Journal.book(order)
    }
}

@Transactional(propagation = Propagation.REQUIRES_NEW)
private fun audit(order: String) = Journal.write("audit $order")

fun main() {
    Weaving.verify("com.example.shop")
    Journal.tryBoth { KotlinOrders().place(it) }
}
