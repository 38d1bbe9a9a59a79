package dev.txweave.mybatis;

import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.required;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.TransactionSynchronization;
import dev.txweave.Transactions;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.TestDatabase;
import java.util.List;
import org.apache.ibatis.exceptions.PersistenceException;
import org.apache.ibatis.executor.BatchResult;
import org.apache.ibatis.session.ExecutorType;
import org.apache.ibatis.session.SqlSession;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BatchTest extends WithMyBatis {
    private SqlSession session;
    private Items items;

    @BeforeEach
    void open() {
        session = session(ExecutorType.BATCH);
        items = session.getMapper(Items.class);
    }

    private List<String> written() {
        return TestDatabase.items(manager.dataSource());
    }

    @Test
    void writesWaitForAFlushAndGoAsOneBatch() {
        required(() -> {
            items.add("a");
            items.add("b");
            assertThat(written()).isEmpty();
            assertThat(session.flushStatements())
                    .singleElement()
                    .extracting(BatchResult::getUpdateCounts)
                    .isEqualTo(new int[] {1, 1});
            items.add("c");
            Transactions.current().flush();
            assertThat(written()).containsExactly("a", "b", "c");
            items.add("d");
            assertThat(items.all()).contains("d");
            items.add("e");
        });

        assertThat(database.committed()).containsExactly("a", "b", "c", "d", "e");
    }

    @Test
    void aSavepointRollbackDropsItsOwnPartOfTheBatchAlone() {
        required(() -> {
            items.add("before");
            undoneNested(() -> items.add("undone"));
            nested(() -> items.add("kept"));
            items.add("later");
        });

        assertThat(database.committed()).containsExactly("before", "kept", "later");
    }

    @Test
    void aSessionFirstUsedInAnUndoneScopeIsReplaced() {
        required(() -> {
            undoneNested(() -> items.add("undone"));
            items.add("a");
        });

        assertThat(database.committed()).containsExactly("a");
    }

    @Test
    void aNestedScopeFailsForItsOwnBatch() {
        required(() -> {
            items.add("a");
            assertThatThrownBy(() -> nested(() -> {
                        items.add("b");
                        items.add("a");
                    }))
                    .isInstanceOf(PersistenceException.class);
            items.add("c");
        });

        assertThat(database.committed()).containsExactly("a", "c");
    }

    @Test
    void aBatchThatFailsAtTheCommitRollsBack() {
        assertThatThrownBy(() -> required(() -> List.of("a", "b", "a").forEach(items::add)))
                .isInstanceOf(PersistenceException.class);

        assertThat(database.committed()).isEmpty();
    }

    @Test
    void aBatchFailureThatIsCaughtStillRollsBack() {
        assertThatThrownBy(() -> required(() -> {
                    List.of("a", "b", "a").forEach(items::add);
                    assertThatThrownBy(items::all).isInstanceOf(PersistenceException.class);
                }))
                .isInstanceOf(UnexpectedRollbackException.class);

        assertThat(database.committed()).isEmpty();
    }

    @Test
    void beforeCommitCallbacksSeeTheBatch() {
        required(() -> {
            Transactions.current().beforeCommit(() -> assertThat(written()).containsExactly("a"));
            items.add("a");
        });

        assertThat(database.committed()).containsExactly("a");
    }

    @Test
    void workFromTheLatestCallbacksIsCommitted() {
        required(() -> {
            items.add("body");
            Transactions.current().register(new TransactionSynchronization() {
                @Override
                public int order() {
                    return Integer.MAX_VALUE;
                }

                @Override
                public void beforeCommit(boolean readOnly) {
                    items.add("commit");
                }

                @Override
                public void beforeCompletion() {
                    items.add("completion");
                }

                @Override
                public void flushForCommit() {
                    items.add("flush");
                }

                @Override
                public void afterCommit() {
                    items.add("later");
                }
            });
        });

        assertThat(database.committed()).containsExactly("body", "commit", "completion", "flush", "later");
    }

    @Test
    void aBatchThatBeginsInABeforeCompletionCallbackCanStillFailTheCommit() {
        assertThatThrownBy(() -> required(() -> {
                    TestDatabase.insert(manager.dataSource(), "a");
                    Transactions.current().register(new TransactionSynchronization() {
                        @Override
                        public void beforeCompletion() {
                            items.add("a");
                        }
                    });
                }))
                .isInstanceOf(PersistenceException.class);

        assertThat(database.committed()).isEmpty();
    }
}
