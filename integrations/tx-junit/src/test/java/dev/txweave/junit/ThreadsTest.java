package dev.txweave.junit;

import static dev.txweave.fixture.TestDatabase.insert;
import static dev.txweave.junit.Examples.allPassed;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;
import static org.junit.jupiter.api.Timeout.ThreadMode.SEPARATE_THREAD;
import static org.junit.jupiter.api.parallel.ExecutionMode.SAME_THREAD;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Transactional;
import dev.txweave.fixture.Scopes;
import dev.txweave.fixture.TestDatabase;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.util.Map;
import java.util.concurrent.CyclicBarrier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.Execution;

class ThreadsTest extends ExampleDatabase {
    static final TestDatabase auditDatabase = TestDatabase.h2();
    static final JdbcTransactionManager auditManager = JdbcTransactionManager.create(auditDatabase.pool());
    static final CyclicBarrier bothRunning = new CyclicBarrier(2);

    /** Needs no manager, so on another thread it would simply be committed. */
    static void write() {
        insert(manager.dataSource(), "written");
    }

    abstract static class WithExtension {
        @RegisterExtension
        static final TransactionExtension transaction = TransactionExtension.of(manager);
    }

    static class FirstManager extends WithExtension {
        @RepeatedTest(3)
        @Execution(SAME_THREAD)
        void writes() throws Exception {
            bothRunning.await(20, SECONDS);
            add("first");
            assertThat(auditManager.currentStatus()).isEmpty();
            bothRunning.await(20, SECONDS);
        }
    }

    static class SecondManager {
        @RegisterExtension
        static final TransactionExtension transaction = TransactionExtension.of(auditManager);

        @RepeatedTest(3)
        @Execution(SAME_THREAD)
        void writes() throws Exception {
            bothRunning.await(20, SECONDS);
            Scopes.required(() -> {
                insert(auditManager.dataSource(), "second");
                assertThat(manager.currentStatus()).isEmpty();
            });
            bothRunning.await(20, SECONDS);
        }
    }

    @Test
    void parallelTestsEachHaveTheirOwnManager() {
        assertThat(Examples.runInParallel(FirstManager.class, SecondManager.class))
                .isEqualTo(allPassed(6));
        assertThat(database.committed()).isEmpty();
        assertThat(auditDatabase.committed()).isEmpty();
    }

    static class TwoManagers {
        // docs:begin junit-two-managers
        @RegisterExtension
        static final TransactionExtension orders = TransactionExtension.of(manager);

        @RegisterExtension
        static final TransactionExtension audit =
                TransactionExtension.of(auditManager).named("audit");
        // docs:end

        @Test
        void writesToBoth() {
            add("order");
            record();
            assertThat(TestDatabase.items(auditManager.dataSource())).containsExactly("entry");
        }

        @Transactional("audit")
        private void record() {
            assertThat(auditManager.currentStatus().orElseThrow().name()).endsWith(".record");
            insert(auditManager.dataSource(), "entry");
        }
    }

    @Test
    void oneTestCanHaveATransactionOnEachOfTwoManagers() {
        assertThat(Examples.run(TwoManagers.class)).isEqualTo(allPassed(1));
        assertThat(database.committed()).isEmpty();
        assertThat(auditDatabase.committed()).isEmpty();
    }

    @Timeout(30)
    static class Timed extends WithExtension {
        @Test
        void plain() {
            write();
        }

        @RepeatedTest(1)
        void template() {
            write();
        }

        @TestFactory
        Stream<DynamicTest> factory() {
            write();
            return Stream.of(dynamicTest("sees it", () -> assertThat(items()).containsExactly("written")));
        }
    }

    @Test
    void aTimeoutOnTheSameThreadWorks() {
        assertThat(Examples.run(Timed.class)).isEqualTo(allPassed(3));
        assertThat(database.committed()).isEmpty();
    }

    @Test
    void aTestThatIsMovedToAnotherThreadFailsBeforeItRuns() {
        Map<String, String> moved = Map.of("junit.jupiter.execution.timeout.thread.mode.default", "SEPARATE_THREAD");

        assertRefused(Examples.run(moved, Timed.class), 3, "threadMode = SAME_THREAD");
    }

    static class MovedSetUp extends WithExtension {
        @BeforeEach
        @Timeout(value = 30, threadMode = SEPARATE_THREAD)
        void before() {
            write();
        }

        @Test
        void neverRuns() {
            write();
        }
    }

    static class MovedTearDown extends WithExtension {
        @Test
        void runs() {
            add("a");
        }

        @AfterEach
        @Timeout(value = 30, threadMode = SEPARATE_THREAD)
        void after() {
            write();
        }
    }

    @Test
    void aLifeCycleMethodThatIsMovedFailsBeforeItRuns() {
        Map<String, String> moved = Map.of("junit.jupiter.execution.timeout.thread.mode.default", "SEPARATE_THREAD");

        assertRefused(Examples.run(moved, MovedSetUp.class, MovedTearDown.class), 2, "threadMode = SAME_THREAD");
    }

    static class Factories extends WithExtension {
        @TestFactory
        Stream<DynamicTest> concurrent() {
            return Stream.of(dynamicTest("writes", ThreadsTest::write));
        }

        @TestFactory
        @Execution(SAME_THREAD)
        Stream<DynamicTest> sequential() {
            return concurrent();
        }
    }

    @Test
    void dynamicTestsThatWouldRunConcurrentlyAreRefused() {
        Examples examples = Examples.runInParallel(Factories.class);

        assertRefused(examples, 1, "@Execution(SAME_THREAD)");
        assertThat(examples.passed()).isOne();
    }

    private static void assertRefused(Examples examples, int count, String fix) {
        assertThat(examples.failures())
                .hasSize(count)
                .allSatisfy(failure -> assertThat(failure)
                        .isInstanceOf(IllegalTransactionStateException.class)
                        .hasMessageContaining(fix));
        assertThat(database.committed()).isEmpty();
    }
}
