package dev.txweave.verification.weaving;

import static dev.txweave.verification.weaving.Database.assertRollsBackOnce;
import static dev.txweave.verification.weaving.Database.rows;
import static dev.txweave.verification.weaving.Database.transactions;
import static dev.txweave.verification.weaving.Database.write;
import static dev.txweave.verification.weaving.Database.writeAndFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Isolation;
import dev.txweave.Propagation;
import dev.txweave.Registration;
import dev.txweave.TransactionDefinition;
import dev.txweave.Transactional;
import dev.txweave.Transactions;
import dev.txweave.weaving.TransactionalMethod;
import java.io.IOException;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@ExtendWith(Database.class)
class AttributeTest {
    private static final String PROPERTY = "txweave.test.timeout";

    static class Valid {
        @Transactional(
                label = {"a", "b"},
                propagation = Propagation.NESTED,
                isolation = Isolation.SERIALIZABLE,
                timeout = 5,
                readOnly = true,
                retries = 2,
                rollbackFor = IOException.class,
                rollbackForClassName = "Timeout",
                noRollbackFor = Failure.class,
                noRollbackForClassName = "Benign")
        void everything() {}

        @Transactional(value = "orders", transactionManager = "orders")
        void named() {
            writeAndFail();
        }

        @Transactional(timeoutString = " 7 ")
        void seconds() {}

        @Transactional(timeoutString = "PT0.5S")
        void iso() {}

        @Transactional(timeoutString = "-1")
        void managersDefault() {}

        @Transactional(timeoutString = "${txweave.test.timeout:PT1M}")
        void property() {}
    }

    static class Invalid {
        @Transactional("unknown")
        void unknownManager() {
            write("row");
        }

        @Transactional(" ")
        void blankManager() {
            write("row");
        }

        @Transactional(value = "a", transactionManager = "b")
        void twoManagers() {
            write("row");
        }

        @Transactional(timeout = -2)
        void negativeTimeout() {
            write("row");
        }

        @Transactional(timeoutString = "soon")
        void unreadableTimeout() {
            write("row");
        }

        @Transactional(timeoutString = " ")
        void blankTimeout() {
            write("row");
        }

        @Transactional(timeoutString = "-PT1S")
        void negativeDuration() {
            write("row");
        }

        @Transactional(timeoutString = "${txweave.test.timeout}")
        void unsetProperty() {
            write("row");
        }

        @Transactional(timeoutString = "${:5}")
        void namelessProperty() {
            write("row");
        }

        @Transactional(timeout = 1, timeoutString = "1")
        void bothTimeouts() {
            write("row");
        }

        @Transactional(rollbackForClassName = "")
        void blankRule() {
            write("row");
        }

        @Transactional(noRollbackForClassName = " ")
        void blankExemption() {
            write("row");
        }

        @Transactional(retries = -1)
        void negativeRetries() {
            write("row");
        }

        @Transactional
        void noManager() {
            write("row");
        }
    }

    @AfterEach
    void clearProperty() {
        System.clearProperty(PROPERTY);
    }

    private static TransactionDefinition definitionOf(String method) throws NoSuchMethodException {
        return TransactionalMethod.byAnnotation(Valid.class.getDeclaredMethod(method))
                .orElseThrow()
                .definition();
    }

    @Test
    void everyAttributeReachesTheDefinition() throws Exception {
        assertThat(definitionOf("everything"))
                .isEqualTo(TransactionDefinition.builder()
                        .name(Valid.class.getName() + ".everything")
                        .labels("a", "b")
                        .propagation(Propagation.NESTED)
                        .isolation(Isolation.SERIALIZABLE)
                        .timeout(Duration.ofSeconds(5))
                        .readOnly(true)
                        .retries(2)
                        .rollbackFor(IOException.class)
                        .rollbackForClassName("Timeout")
                        .noRollbackFor(Failure.class)
                        .noRollbackForClassName("Benign")
                        .build());
    }

    @Test
    void namedManagerIsUsed() {
        Registration orders = Transactions.override("orders", Database.manager());
        try (orders) {
            assertRollsBackOnce("", new Valid()::named);
        }
    }

    @Test
    void timeoutStringTakesSecondsADurationOrMinusOne() throws Exception {
        assertThat(definitionOf("seconds").timeout()).contains(Duration.ofSeconds(7));
        assertThat(definitionOf("iso").timeout()).contains(Duration.ofMillis(500));
        assertThat(definitionOf("managersDefault").timeout()).isEmpty();
    }

    @Test
    void timeoutStringTakesASystemPropertyBeforeItsDefault() throws Exception {
        assertThat(definitionOf("property").timeout()).contains(Duration.ofMinutes(1));

        System.setProperty(PROPERTY, "3");
        assertThat(definitionOf("property").timeout()).contains(Duration.ofSeconds(3));

        System.setProperty(PROPERTY, "never");
        assertThatThrownBy(() -> definitionOf("property")).hasMessageContainingAll(PROPERTY, "yields \"never\"");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            unknownManager    | named "unknown"                | Transactions.register("unknown", manager)
            blankManager      | name is blank                  | Give a registered name
            twoManagers       | but transactionManager is "b"  | keep one
            negativeTimeout   | timeout is -2                  | -1 for the manager's default
            unreadableTimeout | "soon" cannot be read          | ISO-8601
            blankTimeout      | cannot be read                 | ISO-8601
            negativeDuration  | is negative                    | Give seconds
            unsetProperty     | which is not set               | give a default
            namelessProperty  | names no system property       | ${system.property:default}
            bothTimeouts      | Both timeout and timeoutString | Keep one
            blankRule         | has a blank name               | remove the entry
            blankExemption    | has a blank name               | remove the entry
            negativeRetries   | retries is -1                  | 0 for none
            """)
    void badAttributeFailsEveryCallBeforeTheBodyRuns(String name, String cause, String fix) throws Exception {
        Method method = Invalid.class.getDeclaredMethod(name);

        for (int call = 0; call < 2; call++) {
            assertThatThrownBy(() -> method.invoke(new Invalid()))
                    .cause()
                    .isInstanceOf(IllegalTransactionStateException.class)
                    .hasMessageContainingAll(Invalid.class.getName() + "." + name, cause, fix);
        }
        assertThat(transactions()).isEmpty();
        assertThat(rows()).isEmpty();
    }

    @Test
    void missingManagerFailsTheCallBeforeTheBodyRuns() {
        // Another thread does not see this test's override.
        CompletableFuture<Void> call = CompletableFuture.runAsync(new Invalid()::noManager);

        assertThatThrownBy(call::join)
                .cause()
                .isInstanceOf(IllegalTransactionStateException.class)
                .hasMessageContainingAll(Invalid.class.getName() + ".noManager", "Transactions.register(manager)");
        assertThat(rows()).isEmpty();
    }
}
