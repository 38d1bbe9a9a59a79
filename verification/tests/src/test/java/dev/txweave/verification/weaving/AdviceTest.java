package dev.txweave.verification.weaving;

import static dev.txweave.verification.weaving.Database.rows;
import static dev.txweave.verification.weaving.Database.transactions;
import static dev.txweave.verification.weaving.Database.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.TransactionStatus;
import dev.txweave.Transactional;
import dev.txweave.Transactions;
import java.io.IOException;
import java.lang.reflect.Method;
import java.sql.SQLException;
import java.sql.SQLTransactionRollbackException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(Database.class)
class AdviceTest {
    @Transactional(retries = 1)
    static class Results {
        private boolean conflict = true;

        /** Every first attempt loses a conflict, so each kind of result is returned by a retry. */
        private void attempt(String kind) throws SQLException {
            write(kind);
            conflict = !conflict;
            if (!conflict) {
                throw new SQLTransactionRollbackException("conflict", "40001");
            }
        }

        void nothing() throws SQLException {
            attempt("void");
        }

        String text(String value) throws SQLException {
            attempt("text");
            return value;
        }

        int echo(int value) throws SQLException {
            attempt("int");
            return value;
        }

        long echo(long value) throws SQLException {
            attempt("long");
            return value;
        }

        double echo(double value) throws SQLException {
            attempt("double");
            return value;
        }

        float echo(float value) throws SQLException {
            attempt("float");
            return value;
        }

        short echo(short value) throws SQLException {
            attempt("short");
            return value;
        }

        char echo(char value) throws SQLException {
            attempt("char");
            return value;
        }

        byte echo(byte value) throws SQLException {
            attempt("byte");
            return value;
        }

        boolean echo(boolean value) throws SQLException {
            attempt("boolean");
            return value;
        }
    }

    static class Service {
        static int failingLine;

        @Transactional
        void fail(Throwable failure) throws Throwable {
            write("row");
            throw failure;
        }

        @Transactional
        CompletableFuture<String> failedFuture() {
            write("row");
            return CompletableFuture.failedFuture(new Failure());
        }

        @Transactional
        TransactionStatus status() {
            return Transactions.current();
        }

        @Transactional
        String name() {
            return Transactions.current().name();
        }

        @Transactional
        long sum(long a, double b, int c) {
            return a + (long) b + c;
        }
    }

    private final Service service = new Service();

    @Test
    void everyKindOfResultIsReturnedAndOnlyTheWinningAttemptCommits() throws SQLException {
        Results results = new Results();

        results.nothing();
        assertThat(results.text("a")).isEqualTo("a");
        assertThat(results.echo(100_000)).isEqualTo(100_000);
        assertThat(results.echo(1L << 40)).isEqualTo(1L << 40);
        assertThat(results.echo(0.25)).isEqualTo(0.25);
        assertThat(results.echo(1.5f)).isEqualTo(1.5f);
        assertThat(results.echo((short) 999)).isEqualTo((short) 999);
        assertThat(results.echo('\u20ac')).isEqualTo('\u20ac');
        assertThat(results.echo((byte) 7)).isEqualTo((byte) 7);
        assertThat(results.echo(true)).isEqualTo(true);

        assertThat(rows())
                .containsExactly("void", "text", "int", "long", "double", "float", "short", "char", "byte", "boolean");
        assertThat(transactions()).hasSize(20);
    }

    @Test
    void argumentsOfMixedWidthsArrive() {
        assertThat(service.sum(1, 2.0, 3)).isEqualTo(6);
    }

    @Test
    void callerGetsTheVeryExceptionThatRolledBack() {
        for (Throwable failure : List.of(new Failure(), new SQLException(), new StackOverflowError())) {
            assertThatThrownBy(() -> service.fail(failure)).isSameAs(failure);
        }
        assertThat(rows()).isEmpty();
    }

    @Test
    void callerGetsTheVeryCheckedExceptionThatCommitted() {
        IOException failure = new IOException();

        assertThatThrownBy(() -> service.fail(failure)).isSameAs(failure);
        assertThat(rows()).containsExactly("row");
    }

    @Test
    void returnedFailureRollsBack() {
        assertThat(service.failedFuture()).isCompletedExceptionally();
        assertThat(rows()).isEmpty();
    }

    @Test
    void transactionIsNamedAfterTheDeclaringClassAndMethod() {
        assertThat(new Service() {}.name()).isEqualTo(Service.class.getName() + ".name");
    }

    @Test
    void adviceIsInlinedOnceWithNoClosure() {
        assertThat(Service.class.getDeclaredMethods())
                .extracting(Method::getName)
                .filteredOn(name -> name.startsWith("sum_aroundBody") && name.endsWith("$advice"))
                .hasSize(1);
        assertThat(getClass().getResource("AdviceTest$Service$AjcClosure1.class"))
                .isNull();
    }
}
