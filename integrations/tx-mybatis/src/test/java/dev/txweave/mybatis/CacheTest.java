package dev.txweave.mybatis;

import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.TransactionDefinition;
import dev.txweave.Transactions;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.TestDatabase;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.util.ArrayList;
import java.util.List;
import org.apache.ibatis.session.SqlSession;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CacheTest extends WithMyBatis {
    private Items items;
    private CachedItems cached;

    @BeforeEach
    void open() {
        SqlSession session = MyBatisTransactions.sharedSession(manager, configuration);
        items = session.getMapper(Items.class);
        cached = session.getMapper(CachedItems.class);
    }

    @Test
    void theLocalCacheDoesNotOutliveASavepointRollback() {
        required(() -> {
            items.add("a");
            undoneNested(() -> {
                items.add("b");
                assertThat(items.all()).containsExactly("a", "b");
            });
            assertThat(items.all()).containsExactly("a");
        });
    }

    @Test
    void theLocalCacheDoesNotHideWhatAnInnerTransactionCommitted() {
        required(() -> {
            assertThat(items.all()).isEmpty();
            requiresNew(() -> items.add("a"));
            assertThat(items.all()).containsExactly("a");
        });
    }

    @Test
    void committedResultsAreCached() {
        required(() -> {
            cached.add("a");
            cached.all();
        });
        TestDatabase.insert(database.pool(), "behind the cache");

        assertThat(cached.all()).containsExactly("a");
    }

    @Test
    void withNoTransactionResultsAreCachedAndWritesClearThem() {
        cached.all();
        TestDatabase.insert(database.pool(), "a");
        assertThat(cached.all()).isEmpty();

        cached.add("b");

        assertThat(cached.all()).containsExactly("a", "b");
    }

    @Test
    void aRollbackPublishesNothing() {
        assertThatThrownBy(() -> required(thenFail(this::readAnUncommittedRow))).isInstanceOf(Failure.class);

        assertThat(cached.all()).isEmpty();
    }

    @Test
    void aVetoAfterTheFlushPublishesNothing() {
        assertThatThrownBy(() -> required(() -> {
                    readAnUncommittedRow();
                    Transactions.current().beforeCommit(thenFail(() -> {}));
                }))
                .isInstanceOf(Failure.class);

        assertThat(cached.all()).isEmpty();
    }

    @Test
    void whatAnUndoneScopeReadIsNotPublished() {
        required(() -> {
            items.add("a");
            undoneNested(this::readAnUncommittedRow);
        });

        assertThat(cached.all()).containsExactly("a");
    }

    @Test
    void aWriteBeforeAnUndoneScopeStillClearsTheCache() {
        cached.all();

        required(() -> {
            cached.add("a");
            undoneNested(() -> cached.add("b"));
            assertThat(cached.all()).containsExactly("a");
        });

        assertThat(cached.all()).containsExactly("a");
    }

    @Test
    void whatWasReadBeforeAnInnerCommitIsNotPublished() {
        required(() -> {
            cached.all();
            requiresNew(() -> cached.add("a"));
        });

        assertThat(cached.all()).containsExactly("a");
    }

    @Test
    void anAfterCommitCallbackSeesNoStaleResult() {
        cached.all();
        List<String> seen = new ArrayList<>();

        required(() -> {
            Transactions.current().afterCommit(() -> seen.addAll(cached.all()));
            cached.add("a");
        });

        assertThat(seen).containsExactly("a");
    }

    @Test
    void anUnknownOutcomeClearsTheCacheAndPublishesNothing() {
        manager = JdbcTransactionManager.create(database.losingTheAnswerToCommit());
        configure();
        open();
        cached.all();

        assertThatThrownBy(() -> manager.run(TransactionDefinition.DEFAULT, status -> {
                    cached.add("a");
                    cached.all();
                }))
                .isInstanceOf(CommitOutcomeUnknownException.class);
        TestDatabase.insert(database.pool(), "b");

        assertThat(cached.all()).containsExactly("a", "b");
    }

    /** Written with plain JDBC, so that MyBatis has no reason of its own to distrust the result. */
    private void readAnUncommittedRow() {
        TestDatabase.insert(manager.dataSource(), "uncommitted");
        assertThat(cached.all()).contains("uncommitted");
    }
}
