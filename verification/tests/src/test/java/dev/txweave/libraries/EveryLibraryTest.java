package dev.txweave.libraries;

import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.notSupported;
import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.repeatableRetried;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.thenFail;
import static dev.txweave.fixture.Scopes.withinOneSecond;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.fixture.Failure;
import dev.txweave.fixture.OnEachDatabase;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class EveryLibraryTest extends OnEachDatabase {

    @ParameterizedTest
    @EnumSource
    void aReturnCommits(Library library) {
        Library.Sql sql = library.on(manager);

        required(() -> {
            sql.add("a");
            assertThat(sql.count()).isOne();
            sql.add("b");
            assertThat(database.committed()).isEmpty();
        });

        assertThat(database.committed()).containsExactly("a", "b");
    }

    @ParameterizedTest
    @EnumSource
    void theLibrarysOwnExceptionRollsBack(Library library) {
        Library.Sql sql = library.on(manager);

        assertThatThrownBy(() -> required(() -> List.of("a", "b", "a").forEach(sql::add)))
                .hasRootCauseInstanceOf(SQLException.class);

        assertThat(database.committed()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void withNoTransactionEachStatementCommits(Library library) {
        library.on(manager).add("a");

        assertThat(database.committed()).containsExactly("a");
    }

    @ParameterizedTest
    @EnumSource
    void requiresNewAndNotSupportedSurviveTheOuterRollback(Library library) {
        Library.Sql sql = library.on(manager);

        assertThatThrownBy(() -> required(thenFail(() -> {
                    sql.add("before");
                    assertThat(sql.count()).isOne();
                    requiresNew(() -> {
                        assertThat(sql.count()).isZero();
                        sql.add("apart");
                    });
                    notSupported(() -> sql.add("outside"));
                    sql.add("after");
                })))
                .isInstanceOf(Failure.class);

        assertThat(database.committed()).containsExactly("apart", "outside");
    }

    @ParameterizedTest
    @EnumSource
    void theOuterWorkSurvivesInnerFailures(Library library) {
        Library.Sql sql = library.on(manager);

        required(() -> {
            sql.add("a");
            assertThatThrownBy(() -> nested(() -> List.of("undone", "a").forEach(sql::add)))
                    .hasRootCauseInstanceOf(SQLException.class);
            assertThatThrownBy(() -> requiresNew(thenFail(() -> sql.add("undone too"))))
                    .isInstanceOf(Failure.class);
            nested(() -> sql.add("b"));
            sql.add("c");
        });

        assertThat(database.committed()).containsExactly("a", "b", "c");
    }

    @ParameterizedTest
    @EnumSource
    void readOnlyRefusesWrites(Library library) {
        Library.Sql sql = library.on(manager);

        assertThatThrownBy(() -> readOnly(() -> sql.add("a"))).hasStackTraceContaining("read-only");

        assertThat(database.committed()).isEmpty();
    }

    /** One set-up of each library, since each run takes the whole second. */
    @ParameterizedTest
    @EnumSource(names = {"JDBI", "JOOQ", "MYBATIS_BATCH", "JDBC_TEMPLATE", "JDBC_CLIENT"})
    void theTimeoutCancelsALongStatement(Library library) {
        Library.Sql sql = library.on(manager);
        sql.count();

        assertThatThrownBy(() -> withinOneSecond(() -> {
                    sql.add("a");
                    sql.query().apply(database.slowQuery());
                }))
                .rootCause()
                .isInstanceOfSatisfying(
                        SQLException.class,
                        cancelled -> assertThat(cancelled.getSQLState()).isEqualTo("57014"));

        assertThat(database.committed()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void aConflictIsRetriedThroughTheLibrarysWrapper(Library library) {
        Library.Sql sql = library.on(manager);
        AtomicInteger attempts = new AtomicInteger();

        repeatableRetried(() -> {
            sql.add("attempt " + attempts.incrementAndGet());
            int seen = sql.query().apply("select n from counter");
            if (attempts.get() == 1) {
                database.execute("update counter set n = 10");
            }
            sql.update().accept("update counter set n = " + (seen + 1));
        });

        assertThat(database.committed()).containsExactly("attempt 2");
        assertThat(database.counter()).isEqualTo(11);
    }
}
