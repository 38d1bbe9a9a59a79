package dev.txweave.mybatis;

import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.TransactionDefinition;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.TestDatabase;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.ibatis.mapping.Environment;
import org.apache.ibatis.session.Configuration;
import org.apache.ibatis.session.ExecutorType;
import org.apache.ibatis.session.SqlSession;
import org.apache.ibatis.transaction.managed.ManagedTransactionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SharedSessionTest extends WithMyBatis {

    @ParameterizedTest
    @EnumSource
    void commitAndCloseNeverEndTheTransaction(ExecutorType type) {
        assertThatThrownBy(() -> required(thenFail(() -> {
                    try (SqlSession session = session(type)) {
                        session.getMapper(Items.class).add("a");
                        session.commit(true);
                    }
                    assertThat(TestDatabase.items(manager.dataSource())).containsExactly("a");
                })))
                .isInstanceOf(Failure.class);

        assertThat(database.committed()).isEmpty();
    }

    @Test
    void rollbackDoomsTheTransaction() {
        SqlSession session = session(ExecutorType.SIMPLE);

        assertThatThrownBy(() -> required(() -> {
                    session.getMapper(Items.class).add("a");
                    session.rollback();
                }))
                .isInstanceOf(UnexpectedRollbackException.class)
                .hasMessageContaining("SqlSession.rollback");

        assertThat(database.committed()).isEmpty();
    }

    @Test
    void withNoTransactionWhatNeedsOneIsRefused() {
        SqlSession session = session(ExecutorType.SIMPLE);

        for (Runnable call :
                List.<Runnable>of(session::rollback, session::getConnection, session.getMapper(Items.class)::stream)) {
            assertThatThrownBy(call::run)
                    .isInstanceOf(IllegalTransactionStateException.class)
                    .hasMessageContaining("@Transactional");
        }
    }

    @ParameterizedTest
    @EnumSource
    void aCursorOutlivesTheSavepointsOfItsRows(ExecutorType type) {
        Items items = session(type).getMapper(Items.class);
        List.of("a", "b", "c").forEach(items::add);

        required(() -> {
            for (String name : items.stream()) {
                undoneNested(() -> items.add("undone"));
                nested(() -> items.add(name + name));
            }
        });

        assertThat(database.committed()).containsExactly("a", "aa", "b", "bb", "c", "cc");
    }

    @Test
    void anotherExecutorTypeNeedsAnotherTransaction() {
        Items simple = session(ExecutorType.SIMPLE).getMapper(Items.class);
        Items batch = session(ExecutorType.BATCH).getMapper(Items.class);

        required(() -> {
            simple.add("a");
            assertThatThrownBy(() -> batch.add("b")).isInstanceOf(IllegalTransactionStateException.class);
            requiresNew(() -> batch.add("c"));
        });

        assertThat(database.committed()).containsExactly("a", "c");
    }

    @Test
    void threadsShareAMapperButNoTransaction() {
        Items items = session(ExecutorType.BATCH).getMapper(Items.class);

        assertThatThrownBy(() -> required(thenFail(() -> {
                    items.add("here");
                    CompletableFuture.runAsync(
                                    () -> manager.run(TransactionDefinition.DEFAULT, status -> items.add("there")))
                            .join();
                })))
                .isInstanceOf(Failure.class);

        assertThat(database.committed()).containsExactly("there");
    }

    @Test
    void aConfigurationWithoutTheManagersDataSourceIsRefused() {
        Configuration onThePool =
                new Configuration(new Environment("test", new ManagedTransactionFactory(), database.pool()));

        for (Configuration wrong : List.of(new Configuration(), onThePool)) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> MyBatisTransactions.sharedSession(manager, wrong))
                    .withMessageContaining("manager.dataSource()");
        }
    }
}
