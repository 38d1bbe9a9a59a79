package dev.txweave.jooq;

import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.notSupported;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.TransactionSynchronization;
import dev.txweave.Transactions;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.OnEachDatabase;
import dev.txweave.fixture.Scopes;
import dev.txweave.fixture.Scopes.Work;
import dev.txweave.fixture.TestDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jooq.Configuration;
import org.jooq.DSLContext;
import org.jooq.exception.DataAccessException;
import org.jooq.impl.DSL;
import org.jooq.tools.jdbc.JDBCUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BatchedTest extends OnEachDatabase {
    private DSLContext sql;

    @BeforeEach
    void connect() throws SQLException {
        try (Connection connection = database.pool().getConnection()) {
            sql = DSL.using(
                    JooqTransactions.configuration(manager, manager.dataSource(), JDBCUtils.dialect(connection)));
        }
    }

    private static void add(Configuration configuration, String name) {
        configuration.dsl().execute("insert into item values (?)", name);
    }

    private List<String> written() {
        return TestDatabase.items(manager.dataSource());
    }

    private void batchWithAFailingBlock() {
        sql.batched(batch -> {
            add(batch, "1");
            assertThatThrownBy(() -> batch.dsl().transaction(block -> {
                        assertThat(written()).containsExactly("1");
                        add(block, "2");
                        throw new Failure();
                    }))
                    .isInstanceOf(Failure.class);
        });
    }

    @Test
    void aFailingBlockUndoesItsOwnRowsAlone() {
        required(this::batchWithAFailingBlock);

        assertThat(database.committed()).containsExactly("1");
    }

    @Test
    void aFailingBlockUndoesItsOwnRowsAloneWithNoTransaction() {
        batchWithAFailingBlock();

        assertThat(database.committed()).containsExactly("1");
    }

    @Test
    void rowsStillWaitBetweenBoundaries() {
        Work check = () -> sql.batched(batch -> {
            List<String> before = written();
            add(batch, "a" + before.size());
            add(batch, "b" + before.size());
            assertThat(written()).isEqualTo(before);
        });

        check.run();
        required(check);

        assertThat(database.committed()).containsExactly("a0", "a2", "b0", "b2");
    }

    @Test
    void aScopeThatReturnsHasStoredItsRows() {
        required(() -> sql.batched(batch -> {
            requiresNew(() -> add(batch, "a"));
            notSupported(() -> add(batch, "b"));
            assertThat(database.committed()).containsExactly("a", "b");
            add(batch, "c");
            Transactions.current().flush();
            assertThat(written()).containsExactly("a", "b", "c");
        }));
    }

    @Test
    void aNestedScopeFailsForItsOwnRows() {
        required(() -> sql.batched(batch -> {
            add(batch, "a");
            assertThatThrownBy(() -> nested(() -> List.of("b", "a").forEach(name -> add(batch, name))))
                    .isInstanceOf(DataAccessException.class);
            add(batch, "c");
        }));

        assertThat(database.committed()).containsExactly("a", "c");
    }

    @Test
    void aBatchFailureThatIsCaughtStillRollsBack() {
        assertThatThrownBy(() -> required(() -> catchThrowable(() ->
                        sql.batched(batch -> List.of("a", "a", "b").forEach(name -> add(batch, name))))))
                .isInstanceOf(UnexpectedRollbackException.class)
                .hasCauseInstanceOf(SQLException.class);

        assertThat(database.committed()).isEmpty();
    }

    @Test
    void rowsFromTheLatestCallbacksAreCommitted() {
        sql.batched(batch -> required(() -> Transactions.current().register(new TransactionSynchronization() {
            @Override
            public void beforeCompletion() {
                add(batch, "completion");
            }

            @Override
            public void flushForCommit() {
                add(batch, "flush");
            }

            @Override
            public void afterCommit() {
                add(batch, "later");
            }
        })));

        assertThat(database.committed()).containsExactly("completion", "flush", "later");
    }

    @Test
    void anExplicitBatchKeepsItsCountsAndABatchSizeApplies() {
        sql.settings().setBatchSize(2);

        required(() -> sql.batched(batch -> {
            List.of("a", "b", "c").forEach(name -> add(batch, name));
            assertThat(written()).containsExactly("a", "b");
            assertThat(batch.dsl().fetchCount(DSL.table("item"))).isEqualTo(3);
            assertThat(batch.dsl()
                            .batch("insert into item values ('d')", "delete from item")
                            .execute())
                    .containsExactly(1, 4);
        }));
    }

    @Test
    void theConfigurationIsRefusedAfterTheCallAndOnOtherThreads() {
        Configuration kept = sql.batchedResult(batch -> batch);

        assertThatThrownBy(() -> add(kept, "late")).hasMessageContaining("has ended");
        required(() -> sql.batched(batch -> assertThatThrownBy(() ->
                        CompletableFuture.runAsync(() -> add(batch, "apart")).join())
                .hasMessageContaining("its own transaction")));

        assertThat(database.committed()).isEmpty();
    }

    @Test
    void anyNestingOfScopesStoresWhatItWouldWithNoBatch() {
        for (int seed = 0; seed < 25; seed++) {
            assertThat(storedBy(seed, true)).as("seed %d", seed).isEqualTo(storedBy(seed, false));
        }
    }

    private List<String> storedBy(int seed, boolean batching) {
        database.reset();
        RandomProgram program = new RandomProgram(new Random(seed), batching);
        program.batch(sql.configuration(), 2);
        return database.committed();
    }

    /** Draws the same steps with and without batching. Its depth keeps it within the pool. */
    private final class RandomProgram {
        private final Random random;
        private final boolean batching;
        private int rows;

        RandomProgram(Random random, boolean batching) {
            this.random = random;
            this.batching = batching;
        }

        void batch(Configuration configuration, int depth) {
            Work run = batching
                    ? () -> configuration.dsl().batched(batch -> steps(batch, depth))
                    : () -> steps(configuration, depth);
            if (random.nextBoolean()) {
                required(run);
            } else {
                run.run();
            }
        }

        private void steps(Configuration configuration, int depth) {
            List<Consumer<Work>> scopes = List.of(
                    Scopes::nested,
                    Scopes::requiresNew,
                    Scopes::notSupported,
                    body -> configuration.dsl().transaction(block -> body.run()));
            for (int step = 0; step < 4; step++) {
                if (depth == 0 || random.nextBoolean()) {
                    String spacing = random.nextInt(4) == 0 ? " " : "";
                    configuration.dsl().execute("insert into item " + spacing + "values (?)", "row " + rows++);
                } else {
                    Consumer<Work> scope = scopes.get(random.nextInt(scopes.size()));
                    Work body = () -> steps(configuration, depth - 1);
                    if (random.nextBoolean()) {
                        scope.accept(body);
                    } else {
                        assertThatThrownBy(() -> scope.accept(thenFail(body))).isInstanceOf(Failure.class);
                    }
                }
            }
        }
    }
}
