package dev.txweave.junit;

import static dev.txweave.junit.Examples.allPassed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionManager;
import dev.txweave.TransactionSynchronization;
import dev.txweave.Transactions;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.Scopes;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RollbackTest extends ExampleDatabase {

    static class Basket {
        // docs:begin junit-rollback
        @RegisterExtension
        static final TransactionExtension transaction = TransactionExtension.of(manager);

        @BeforeEach
        void fillTheBasket() {
            add("apple");
        }

        @Test
        void anItemCanBeAdded() {
            add("pear");

            assertThat(items()).containsExactly("apple", "pear");
        }
        // docs:end

        @ParameterizedTest
        @ValueSource(strings = {"fig", "plum"})
        void parameterized(String name) {
            add(name);
            assertThat(items()).containsExactly("apple", name);
        }

        @RepeatedTest(2)
        void repeated() {
            add("pear");
        }

        @TestFactory
        Stream<DynamicTest> dynamic() {
            return Stream.of(
                    dynamicTest("writes", () -> add("pear")),
                    dynamicTest("shares", () -> assertThat(items()).containsExactly("apple", "pear")));
        }

        @AfterEach
        void stillInTheTransaction() {
            assertThat(items()).contains("apple");
            add("after");
        }

        @Nested
        class Inner {
            @BeforeEach
            void addMore() {
                add("inner");
            }

            @Test
            void seesBothLevels() {
                assertThat(items()).containsExactly("apple", "inner");
            }
        }
    }

    @Test
    void everyKindOfTestIsRolledBackWithItsLifeCycleMethods() {
        assertThat(Examples.run(Basket.class)).isEqualTo(allPassed(8));
        assertThat(database.committed()).isEmpty();
    }

    @Test
    void aTransactionThatIsAlreadyOnTheThreadIsNotJoined() {
        manager.run(
                TransactionDefinition.DEFAULT,
                status -> assertThat(Examples.run(Basket.class)).isEqualTo(allPassed(8)));

        assertThat(database.committed()).isEmpty();
    }

    abstract static class WithExtension {
        @RegisterExtension
        final TransactionExtension transaction = TransactionExtension.of(manager);
    }

    static class Expected extends WithExtension {
        @Test
        void aFailureThatDoomsTheTransaction() {
            assertThatThrownBy(() -> Scopes.required(Scopes.thenFail(() -> add("doomed"))))
                    .isInstanceOf(Failure.class);
        }

        @Test
        void workThatCommitsApart() {
            Scopes.requiresNew(() -> add("apart"));
            Transactions.current().afterCommit(() -> add("after commit"));
        }
    }

    @Test
    void aDoomedTransactionPassesAndOnlyRequiresNewIsCommitted() {
        assertThat(Examples.run(Expected.class)).isEqualTo(allPassed(2));
        assertThat(database.committed()).containsExactly("apart");
    }

    static class FailingSetUp extends WithExtension {
        @BeforeEach
        void fail() {
            Scopes.thenFail(() -> add("a")).run();
        }

        @Test
        void neverRuns() {
            add("b");
        }
    }

    @Test
    void aSetUpThatFailsIsRolledBack() {
        assertThat(Examples.run(FailingSetUp.class).failures()).singleElement().isInstanceOf(Failure.class);
        assertThat(database.committed()).isEmpty();
    }

    static class PendingWrite extends WithExtension {
        @Test
        void queuesADuplicate() {
            add("a");
            Transactions.current().register(new TransactionSynchronization() {
                @Override
                public void flush() {
                    add("a");
                }
            });
        }
    }

    @Test
    void aPendingWriteThatTheDatabaseRefusesFailsTheTest() {
        assertThat(Examples.run(PendingWrite.class).failures())
                .singleElement()
                .satisfies(failure -> assertThat(failure).hasMessageContaining("primary key violation"));
        assertThat(database.committed()).isEmpty();
    }

    static class LeftOpen extends WithExtension {
        @Test
        void neverEndsItsScope() {
            manager.begin(TransactionDefinition.DEFAULT);
            add("a");
        }
    }

    @Test
    void aScopeLeftOpenFailsTheTest() {
        assertThat(Examples.run(LeftOpen.class).failures())
                .singleElement()
                .isInstanceOf(IllegalTransactionStateException.class);
        assertThat(database.committed()).isEmpty();
    }

    static class LateManager {
        static TransactionManager late;

        @RegisterExtension
        static final TransactionExtension transaction = TransactionExtension.of(() -> late);

        @BeforeAll
        static void connect() {
            late = manager;
        }

        @Test
        void writes() {
            add("a");
        }
    }

    @Test
    void theManagerCanBeMadeInBeforeAll() {
        assertThat(Examples.run(LateManager.class)).isEqualTo(allPassed(1));
        assertThat(database.committed()).isEmpty();
    }

    static class NoManager {
        @RegisterExtension
        static final TransactionExtension transaction = TransactionExtension.of(() -> null);

        @Test
        void writes() {
            database.execute("insert into item values ('ran')");
        }
    }

    @Test
    void withNoManagerTheTestDoesNotRun() {
        assertThat(Examples.run(NoManager.class).failures())
                .singleElement()
                .satisfies(failure -> assertThat(failure).hasMessageContaining("@BeforeAll"));
        assertThat(database.committed()).isEmpty();
    }
}
