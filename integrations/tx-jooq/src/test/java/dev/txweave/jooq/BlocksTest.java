package dev.txweave.jooq;

import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.AfterCommitException;
import dev.txweave.NestedTransactionNotSupportedException;
import dev.txweave.TransactionDefinition;
import dev.txweave.Transactions;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.OnEachDatabase;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.sql.Connection;
import java.sql.SQLException;
import org.jooq.DSLContext;
import org.jooq.SQLDialect;
import org.jooq.impl.DSL;
import org.jooq.tools.jdbc.JDBCUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BlocksTest extends OnEachDatabase {
    private SQLDialect dialect;
    private DSLContext sql;

    @BeforeEach
    void connect() throws SQLException {
        try (Connection connection = database.pool().getConnection()) {
            dialect = JDBCUtils.dialect(connection);
        }
        sql = DSL.using(JooqTransactions.configuration(manager, manager.dataSource(), dialect));
    }

    private void add(String name) {
        sql.execute("insert into item values (?)", name);
    }

    private void block(Runnable work) {
        sql.transaction(configuration -> work.run());
    }

    @Test
    void aBlockNeverCommitsTheOuterWork() {
        assertThatThrownBy(() -> required(thenFail(() -> {
                    add("outer");
                    sql.transaction(block -> block.dsl().execute("insert into item values ('block')"));
                })))
                .isInstanceOf(Failure.class);

        assertThat(database.committed()).isEmpty();
    }

    @Test
    void aBlockThatFailsUndoesOnlyItself() {
        required(() -> {
            block(() -> add("a"));
            assertThatThrownBy(() -> block(() -> {
                        add("b");
                        add("a");
                    }))
                    .isInstanceOf(org.jooq.exception.IntegrityConstraintViolationException.class);
            add("c");
        });

        assertThat(database.committed()).containsExactly("a", "c");
    }

    @Test
    void withNoOuterTransactionABlockIsOneThatAnnotatedMethodsJoin() {
        assertThatThrownBy(() -> block(thenFail(() -> required(() -> add("undone")))))
                .isInstanceOf(Failure.class);
        block(() -> {
            add("a");
            assertThatThrownBy(() -> block(thenFail(() -> add("b")))).isInstanceOf(Failure.class);
            Transactions.current().afterCommit(() -> add("after commit"));
            assertThat(database.committed()).isEmpty();
        });

        assertThat(database.committed()).containsExactly("a", "after commit");
    }

    @Test
    void aCheckedExceptionRollsBack() {
        Exception checked = new Exception();

        assertThatThrownBy(() -> sql.transaction(block -> {
                    add("a");
                    throw checked;
                }))
                .hasCause(checked);

        assertThat(database.committed()).isEmpty();
    }

    @Test
    void aBlocksContextFollowsRequiresNew() {
        assertThatThrownBy(() -> sql.transaction(block -> {
                    add("outer");
                    requiresNew(() -> block.dsl().execute("insert into item values ('apart')"));
                    throw new Failure();
                }))
                .isInstanceOf(Failure.class);

        assertThat(database.committed()).containsExactly("apart");
    }

    @Test
    void anAsynchronousBlockIsATransactionOfItsOwn() {
        assertThatThrownBy(() -> required(thenFail(() -> sql.transactionAsync(block -> add("apart"))
                        .toCompletableFuture()
                        .join())))
                .isInstanceOf(Failure.class);

        assertThat(database.committed()).containsExactly("apart");
    }

    @Test
    void aCommitThatFailsIsReportedAlone() {
        assertThatThrownBy(() -> block(() -> catchThrowable(() -> required(thenFail(() -> add("a"))))))
                .isInstanceOf(UnexpectedRollbackException.class)
                .hasNoSuppressedExceptions();

        assertThat(database.committed()).isEmpty();
    }

    @Test
    void aFailureAfterTheCommitKeepsTheWork() {
        assertThatThrownBy(() -> block(() -> Transactions.current().afterCommit(thenFail(() -> add("a")))))
                .isInstanceOf(AfterCommitException.class)
                .hasNoSuppressedExceptions();

        assertThat(database.committed()).containsExactly("a");
    }

    @Test
    void aBlockThatCannotBeginLeavesTheOuterScopeAlone() {
        manager = JdbcTransactionManager.builder(database.pool())
                .nestedAllowed(false)
                .build();
        sql = DSL.using(JooqTransactions.configuration(manager, manager.dataSource(), dialect));

        sql.transaction(outer -> {
            assertThatThrownBy(() -> outer.dsl().transaction(inner -> add("inner")))
                    .isInstanceOf(NestedTransactionNotSupportedException.class)
                    .hasNoSuppressedExceptions();
            add("outer");
        });

        assertThat(database.committed()).containsExactly("outer");
    }

    @Test
    void blocksCanJoinInsteadOfNesting() {
        sql = DSL.using(
                JooqTransactions.configuration(manager, manager.dataSource(), dialect, TransactionDefinition.DEFAULT));

        assertThatThrownBy(() -> required(() -> catchThrowable(() -> block(thenFail(() -> add("a"))))))
                .isInstanceOf(UnexpectedRollbackException.class);

        assertThat(database.committed()).isEmpty();
    }

    @Test
    void thePoolAndRetriesAreRefused() {
        TransactionDefinition retrying =
                TransactionDefinition.builder().retries(1).build();

        assertThatIllegalArgumentException()
                .isThrownBy(() -> JooqTransactions.configuration(manager, database.pool(), dialect))
                .withMessageContaining("manager.dataSource()");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> JooqTransactions.configuration(manager, manager.dataSource(), dialect, retrying))
                .withMessageContaining("retries");
    }
}
