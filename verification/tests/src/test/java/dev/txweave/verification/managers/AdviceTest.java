package dev.txweave.verification.managers;

import static dev.txweave.TransactionDefinition.DEFAULT;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.TransactionManager;
import dev.txweave.UnexpectedRollbackException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AdviceTest {

    @ParameterizedTest
    @CsvSource({"JDBC, NESTED, REQUIRES_NEW", "JPA with SQL, REQUIRES_NEW, NESTED", "JTA, REQUIRES_NEW, NESTED"})
    void aCaughtJoinedFailureIsAdvisedWhatTheManagerCanDo(String name, String advised, String other) throws Exception {
        Backend backend = Backend.open(name);
        TransactionManager manager = backend.manager();
        try (AutoCloseable resources = backend.resources()) {
            assertThatThrownBy(() -> manager.run(
                            DEFAULT,
                            outer -> catchThrowable(() -> manager.run(DEFAULT, inner -> {
                                throw new IllegalStateException();
                            }))))
                    .isInstanceOf(UnexpectedRollbackException.class)
                    .hasMessageContaining(advised)
                    .hasMessageNotContaining(other);
        }
    }
}
