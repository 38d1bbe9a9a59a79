package dev.txweave.spring.internal.calls;

import dev.txweave.TransactionDefinition;
import dev.txweave.spring.internal.manager.Facade;
import java.lang.reflect.Method;
import org.springframework.transaction.interceptor.TransactionAttribute;

/**
 * How the calls of one method on one class get their scope on the engine.
 *
 * @param specific the method that a call through a proxy reaches
 * @param descriptor the qualified name that an interceptor of Spring's gives that method
 * @param settings the attribute as text, by which Spring compares attributes
 */
record Plan(
        Method specific,
        String descriptor,
        TransactionAttribute attribute,
        TransactionDefinition definition,
        Facade facade,
        String settings) {}
