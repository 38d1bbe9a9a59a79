package dev.txweave.verification.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Registration;
import dev.txweave.TransactionManager;
import dev.txweave.TransactionStatus;
import dev.txweave.Transactional;
import dev.txweave.Transactions;
import dev.txweave.fixture.Scopes;
import dev.txweave.fixture.TestDatabase;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

class RegistrationTest extends OnDatabase {

    @Test
    void aRegisteredManagerServesEveryThreadUntilItIsClosed() throws Exception {
        Callable<Throwable> call = () -> catchThrowable(() -> Scopes.required(() -> insert("a")));
        assertThat(onAnotherThread(call))
                .isInstanceOf(IllegalTransactionStateException.class)
                .hasMessageContainingAll("Scopes.required", "Transactions.register(manager)");
        Registration registration = closeAfter(Transactions.register(manager));
        assertThat(onAnotherThread(call)).isNull();
        registration.close();
        assertThat(onAnotherThread(call)).isInstanceOf(IllegalTransactionStateException.class);
        assertThat(rows()).containsExactly("a");
    }

    @Test
    void aNameIsNotTakenOverAndAStaleRegistrationClosesNothing() {
        Registration first = closeAfter(Transactions.register("orders", manager));
        assertThatThrownBy(() -> Transactions.register("orders", newManager()))
                .isInstanceOf(IllegalTransactionStateException.class)
                .hasMessageContaining("orders");
        first.close();
        closeAfter(Transactions.register("orders", manager));
        first.close();
        inOrders(() -> insert("a"));
        assertThat(rows()).containsExactly("a");
        assertThatIllegalArgumentException().isThrownBy(() -> Transactions.register(" ", manager));
    }

    @Test
    void anUnknownNameListsTheKnownOnes() {
        closeAfter(Transactions.register("order", manager));
        assertThatThrownBy(() -> inOrders(() -> insert("a")))
                .isInstanceOf(IllegalTransactionStateException.class)
                .hasMessageContainingAll("inOrders", "\"orders\"", "[order]");
        assertThat(rows()).isEmpty();
    }

    @Test
    void eachManagerHasItsOwnTransactions() {
        TestDatabase other = closeAfter(TestDatabase.h2(1));
        JdbcTransactionManager orders = JdbcTransactionManager.create(other.pool());
        closeAfter(Transactions.override("orders", orders));
        assertThatThrownBy(() -> Scopes.required(() -> {
                    inOrders(() -> {
                        TestDatabase.insert(orders.dataSource(), "order");
                        insert("undone");
                        assertThat(manager.currentStatus().map(TransactionStatus::name))
                                .contains(Scopes.class.getName() + ".required");
                    });
                    assertThat(orders.currentStatus()).isEmpty();
                    fail();
                }))
                .isSameAs(boom);
        assertThat(other.committed()).containsExactly("order");
        assertThat(rows()).isEmpty();
    }

    @Test
    void theLatestOverrideWinsAndTheyCloseInAnyOrder() throws Exception {
        TransactionManager second = newManager();
        TransactionManager third = newManager();
        closeAfter(Transactions.register(newManager()));
        Registration ofSecond = closeAfter(Transactions.override(second));
        Registration ofThird = closeAfter(Transactions.override(third));
        System.gc();
        assertDefaultIs(third);
        assertThat(onAnotherThread(() -> catchThrowable(ofThird::close)))
                .isInstanceOf(IllegalTransactionStateException.class);
        ofSecond.close();
        assertDefaultIs(third);
        ofThird.close();
        assertDefaultIs(manager);
    }

    @Test
    void anOpenScopeSurvivesGarbageCollectionThoughNothingRefersToIt() throws Exception {
        onAnotherThread(() -> {
            manager.begin(DEFAULT);
            Transactions.override(manager).close();
            System.gc();
            insert("a");
            manager.rollback(current());
            return null;
        });
        assertThat(rows()).isEmpty();
    }

    private static void assertDefaultIs(TransactionManager expected) throws Exception {
        Scopes.required(() -> assertThat(expected.currentStatus()).isPresent());
    }

    private TransactionManager newManager() {
        return JdbcTransactionManager.create(database.pool());
    }

    private static <T> T onAnotherThread(Callable<T> call) throws Exception {
        FutureTask<T> task = new FutureTask<>(call);
        new Thread(task).start();
        return task.get();
    }

    @Transactional("orders")
    private void inOrders(Runnable body) {
        body.run();
    }
}
