package dev.txweave.junit;

import dev.txweave.Registration;
import dev.txweave.TransactionManager;
import dev.txweave.Transactions;
import java.lang.reflect.Method;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.DynamicTestInvocationContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;

/**
 * Runs each test, with its {@code @BeforeEach} and {@code @AfterEach} methods, in a transaction of its own, and rolls
 * that back unless the test has {@link Commit}.
 *
 * <pre>
 * &#64;RegisterExtension
 * static final TransactionExtension transaction = TransactionExtension.of(manager);
 * </pre>
 *
 * <p>Meanwhile, annotated methods on the test's thread use this manager, which need not be registered. A test method or
 * life-cycle method that JUnit moves to another thread fails before it runs, since it would be outside the transaction.
 * Work that the test itself hands to another thread, as {@code assertTimeoutPreemptively} does, is outside it too, and
 * is not detected.
 */
public final class TransactionExtension implements BeforeEachCallback, AfterEachCallback, InvocationInterceptor {
    private static final ExtensionContext.Namespace NAMESPACE =
            ExtensionContext.Namespace.create(TransactionExtension.class);

    private final Supplier<? extends TransactionManager> manager;
    private final Function<TransactionManager, Registration> override;

    private TransactionExtension(
            Supplier<? extends TransactionManager> manager, Function<TransactionManager, Registration> override) {
        this.manager = manager;
        this.override = override;
    }

    /**
     * Makes an extension whose manager is the default one during each test.
     *
     * @param manager the manager
     * @return the extension, for a {@code @RegisterExtension} field
     */
    public static TransactionExtension of(TransactionManager manager) {
        Objects.requireNonNull(manager, "manager");
        return of(() -> manager);
    }

    /**
     * Makes an extension for a manager that does not exist yet, such as one made in {@code @BeforeAll}.
     *
     * @param manager asked before each test, ahead of its {@code @BeforeEach} methods
     * @return the extension, for a {@code @RegisterExtension} field
     */
    public static TransactionExtension of(Supplier<? extends TransactionManager> manager) {
        return new TransactionExtension(Objects.requireNonNull(manager, "manager"), Transactions::override);
    }

    /**
     * Makes an extension like this one whose manager has a name during each test, and is not the default one.
     *
     * @param name what annotations call the manager
     * @return the new extension
     */
    public TransactionExtension named(String name) {
        Objects.requireNonNull(name, "name");
        return new TransactionExtension(manager, found -> Transactions.override(name, found));
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        TransactionManager found = Objects.requireNonNull(
                manager.get(),
                "The supplier of TransactionExtension gave no manager, so the test did not run. Make the manager in a"
                        + " field initializer or in @BeforeAll: the transaction begins before @BeforeEach.");
        context.getStore(NAMESPACE).put(this, TestTransaction.begin(found, override.apply(found), context));
    }

    @Override
    public void afterEach(ExtensionContext context) {
        TestTransaction transaction = context.getStore(NAMESPACE).remove(this, TestTransaction.class);
        if (transaction != null) {
            transaction.end(context);
        }
    }

    @Override
    @SuppressWarnings("NullAway") // JDK 17 does not read the @Nullable of JUnit's parameter type.
    public void interceptBeforeEachMethod(
            Invocation<@Nullable Void> invocation, ReflectiveInvocationContext<Method> method, ExtensionContext context)
            throws Throwable {
        proceed(invocation, context);
    }

    @Override
    @SuppressWarnings("NullAway") // JDK 17 does not read the @Nullable of JUnit's parameter type.
    public void interceptTestMethod(
            Invocation<@Nullable Void> invocation, ReflectiveInvocationContext<Method> method, ExtensionContext context)
            throws Throwable {
        proceed(invocation, context);
    }

    @Override
    @SuppressWarnings("NullAway") // JDK 17 does not read the @Nullable of JUnit's parameter type.
    public void interceptTestTemplateMethod(
            Invocation<@Nullable Void> invocation, ReflectiveInvocationContext<Method> method, ExtensionContext context)
            throws Throwable {
        proceed(invocation, context);
    }

    @Override
    public <T extends @Nullable Object> T interceptTestFactoryMethod(
            Invocation<T> invocation, ReflectiveInvocationContext<Method> method, ExtensionContext context)
            throws Throwable {
        transactionOf(context).checkSequential(context);
        transactionOf(context).checkThread();
        return invocation.proceed();
    }

    @Override
    @SuppressWarnings("NullAway") // JDK 17 does not read the @Nullable of JUnit's parameter type.
    public void interceptDynamicTest(
            Invocation<@Nullable Void> invocation, DynamicTestInvocationContext test, ExtensionContext context)
            throws Throwable {
        try {
            proceed(invocation, context);
        } catch (Throwable failure) {
            // JUnit does not count a dynamic test's failure against its factory.
            transactionOf(context).dynamicTestFailed();
            throw failure;
        }
    }

    @Override
    @SuppressWarnings("NullAway") // JDK 17 does not read the @Nullable of JUnit's parameter type.
    public void interceptAfterEachMethod(
            Invocation<@Nullable Void> invocation, ReflectiveInvocationContext<Method> method, ExtensionContext context)
            throws Throwable {
        proceed(invocation, context);
    }

    private void proceed(Invocation<@Nullable Void> invocation, ExtensionContext context) throws Throwable {
        transactionOf(context).checkThread();
        invocation.proceed();
    }

    private TestTransaction transactionOf(ExtensionContext context) {
        return Objects.requireNonNull(context.getStore(NAMESPACE).get(this, TestTransaction.class));
    }
}
