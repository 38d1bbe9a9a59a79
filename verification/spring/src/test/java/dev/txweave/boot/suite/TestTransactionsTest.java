package dev.txweave.boot.suite;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isActualTransactionActive;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isSynchronizationActive;

import dev.txweave.boot.suite.rig.OnShop;
import dev.txweave.boot.suite.shop.Owners;
import java.util.List;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.springframework.test.annotation.Commit;
import org.springframework.test.context.jdbc.Sql;
import org.springframework.test.context.transaction.AfterTransaction;
import org.springframework.test.context.transaction.BeforeTransaction;
import org.springframework.test.context.transaction.TestTransaction;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;

/** Transactions that Spring's test framework begins and ends. */
@Transactional
class TestTransactionsTest extends OnShop {
    private List<String> committedAtTheEnd = List.of();

    @BeforeTransaction
    void setUpOutside() {
        assertThat(isActualTransactionActive()).isFalse();
    }

    @Override
    protected void leavesNothingBehind() {}

    @AfterTransaction
    void checkOutside() {
        assertThat(database.items()).isEqualTo(committedAtTheEnd);
        super.leavesNothingBehind();
    }

    @Test
    @Sql(statements = "insert into item values ('script')")
    void aTestIsRolledBackWithItsScript() throws Exception {
        scopes.mandatory(() -> insert("a"));
        assertThat(jdbc.queryForList("select name from item", String.class)).hasSize(2);
    }

    @Test
    @Commit
    void aTestMayCommit() {
        insert("a");
        committedAtTheEnd = List.of("a");
    }

    @Test
    void aFailedJoinedMethodDoesNotFailTheTest() {
        assertThat(failureOf(() -> scopes.required(() -> insertAndFail("a")))).isEqualTo("Failure");
        insert("b");
        assertThat(context.getBean(Owners.class).count()).isOne();
    }

    @Test
    void aTestMayEndAndStartItsTransaction() {
        commitByHelper("kept");
        assertThat(isActualTransactionActive()).isFalse();
        TestTransaction.start();
        insert("undone");
        committedAtTheEnd = List.of("kept");
    }

    public void commitByHelper(String item) {
        insert(item);
        TestTransaction.flagForCommit();
        TestTransaction.end();
    }

    @Test
    @Transactional(propagation = Propagation.NOT_SUPPORTED)
    void aTestMayOptOut() {
        assertThat(isSynchronizationActive()).isFalse();
    }

    @Nested
    class Inner {
        @Test
        void isRolledBackToo() {
            assertThat(TestTransaction.isActive()).isTrue();
            insert("a");
        }
    }
}
