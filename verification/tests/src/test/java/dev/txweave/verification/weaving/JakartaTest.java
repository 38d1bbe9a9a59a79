package dev.txweave.verification.weaving;

import static dev.txweave.Propagation.REQUIRES_NEW;
import static dev.txweave.verification.weaving.Database.assertRollsBackOnce;
import static dev.txweave.verification.weaving.Database.rows;
import static dev.txweave.verification.weaving.Database.write;
import static dev.txweave.verification.weaving.Database.writeAndFail;
import static java.lang.annotation.RetentionPolicy.RUNTIME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Transactional;
import jakarta.transaction.InvalidTransactionException;
import jakarta.transaction.TransactionRequiredException;
import jakarta.transaction.Transactional.TxType;
import jakarta.transaction.TransactionalException;
import java.io.EOFException;
import java.io.IOException;
import java.lang.annotation.Retention;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(Database.class)
class JakartaTest {
    @Retention(RUNTIME)
    @jakarta.transaction.Transactional
    @interface Stereotype {}

    interface Declared {
        @jakarta.transaction.Transactional
        void declared();
    }

    static class Service implements Declared {
        @jakarta.transaction.Transactional
        void required(Throwable failure) throws Throwable {
            write("row");
            throw failure;
        }

        @jakarta.transaction.Transactional(
                rollbackOn = {IOException.class, NumberFormatException.class},
                dontRollbackOn = IllegalArgumentException.class)
        void withRules(Throwable failure) throws Throwable {
            write("row");
            throw failure;
        }

        @jakarta.transaction.Transactional(TxType.REQUIRES_NEW)
        void requiresNew() {
            write("new");
        }

        @jakarta.transaction.Transactional(TxType.NOT_SUPPORTED)
        void notSupported() {
            write("unsupported");
        }

        @jakarta.transaction.Transactional(TxType.SUPPORTS)
        void supports() {
            write("supports");
        }

        @jakarta.transaction.Transactional(TxType.MANDATORY)
        void mandatory() {
            write("mandatory");
        }

        @jakarta.transaction.Transactional(TxType.NEVER)
        void never() {
            write("never");
        }

        @jakarta.transaction.Transactional
        void outer(Runnable inner) {
            inner.run();
            throw new Failure();
        }

        @Stereotype
        void composed() {
            writeAndFail();
        }

        @Override
        public void declared() {
            writeAndFail();
        }

        @jakarta.transaction.Transactional(TxType.REQUIRES_NEW)
        @Transactional(label = "txweave", propagation = REQUIRES_NEW)
        void both() {
            writeAndFail();
        }

        @jakarta.transaction.Transactional(rollbackOn = String.class)
        void notAnException() {
            write("row");
        }
    }

    @jakarta.transaction.Transactional
    static class Type {
        void run() {
            writeAndFail();
        }
    }

    static class Subtype extends Type {
        void added() {
            writeAndFail();
        }
    }

    private final Service service = new Service();

    @Test
    void everyPlacementWorks() {
        assertRollsBackOnce("", new Type()::run);
        assertRollsBackOnce("", new Subtype()::added);
        assertRollsBackOnce("", service::composed);
        assertRollsBackOnce("", service::declared);
    }

    @Test
    void uncheckedExceptionsAndErrorsRollBack() {
        assertThatThrownBy(() -> service.required(new Failure())).isInstanceOf(Failure.class);
        assertThatThrownBy(() -> service.required(new LinkageError())).isInstanceOf(LinkageError.class);

        assertThat(rows()).isEmpty();
    }

    @Test
    void checkedExceptionsCommitEvenSqlException() {
        assertThatThrownBy(() -> service.required(new SQLException())).isInstanceOf(SQLException.class);

        assertThat(rows()).containsExactly("row");
    }

    @Test
    void rollbackOnCoversSubclasses() {
        assertThatThrownBy(() -> service.withRules(new EOFException())).isInstanceOf(IOException.class);

        assertThat(rows()).isEmpty();
    }

    @Test
    void dontRollbackOnBeatsANearerRollbackOn() {
        assertThatThrownBy(() -> service.withRules(new NumberFormatException()))
                .isInstanceOf(NumberFormatException.class);

        assertThat(rows()).containsExactly("row");
    }

    @Test
    void onlyWorkThatLeftTheTransactionSurvivesItsRollback() {
        assertThatThrownBy(() -> service.outer(() -> {
                    service.requiresNew();
                    service.notSupported();
                    service.supports();
                    service.mandatory();
                }))
                .isInstanceOf(Failure.class);

        assertThat(rows()).containsExactly("new", "unsupported");
    }

    @Test
    void mandatoryWithNoTransactionThrowsTheSpecifiedException() {
        assertThatThrownBy(service::mandatory)
                .isInstanceOf(TransactionalException.class)
                .hasCauseInstanceOf(TransactionRequiredException.class)
                .hasMessageContaining("Service.mandatory");
        assertThat(rows()).isEmpty();
    }

    @Test
    void neverInsideATransactionThrowsTheSpecifiedException() {
        assertThatThrownBy(() -> service.outer(service::never))
                .isInstanceOf(TransactionalException.class)
                .hasCauseInstanceOf(InvalidTransactionException.class)
                .hasMessageContaining("Service.never");
        assertThat(rows()).isEmpty();
    }

    @Test
    void txweaveAnnotationWinsOnTheSameMethod() {
        assertRollsBackOnce("txweave", service::both);
    }

    @Test
    void ruleThatNamesNoExceptionIsRefused() {
        assertThatThrownBy(service::notAnException)
                .isInstanceOf(IllegalTransactionStateException.class)
                .hasMessageContainingAll("Service.notAnException", "java.lang.String, which is not an exception");
        assertThat(rows()).isEmpty();
    }
}
