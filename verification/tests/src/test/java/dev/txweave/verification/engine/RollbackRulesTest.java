package dev.txweave.verification.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.RollbackPolicy;
import dev.txweave.TransactionBoundary;
import dev.txweave.Transactional;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Scopes;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RollbackRulesTest extends OnDatabase {
    private static final List<Throwable> FAILURES = List.of(
            new AssertionError(),
            new FileNotFoundException(),
            new IOException(),
            new IllegalStateException(),
            new SQLTimeoutException(),
            new Throwable());

    interface Method {
        void call(Throwable failure) throws Throwable;
    }

    @ParameterizedTest
    @CsvSource({
        "UNCHECKED_AND_SQL, FileNotFoundException IOException Throwable",
        "UNCHECKED_ONLY, FileNotFoundException IOException SQLTimeoutException Throwable",
        "ALL_EXCEPTIONS, ''"
    })
    void thePolicyDecidesWhenNoRuleMatches(RollbackPolicy policy, String committed) {
        configure(options -> options.rollbackPolicy(policy));
        assertThat(committedBy(this::plain)).isEqualTo(committed);
    }

    @Test
    void sqlExceptionsRollBackByDefault() {
        assertThat(committedBy(this::plain)).isEqualTo("FileNotFoundException IOException Throwable");
    }

    @Test
    void rulesAddToTheDefaultAndCoverSubclasses() {
        assertThat(committedBy(this::rollsBackForIo)).isEqualTo("Throwable");
    }

    @Test
    void theNearestRuleWins() {
        assertThat(committedBy(this::nearest))
                .isEqualTo("FileNotFoundException IllegalStateException SQLTimeoutException Throwable");
    }

    @Test
    void rollbackWinsATie() {
        assertThat(committedBy(this::tied)).isEqualTo("Throwable");
    }

    @Test
    void nameRulesMatchPartsOfTheNamesOfTheClassAndItsSuperclasses() {
        assertThat(committedBy(this::byName)).isEqualTo("SQLTimeoutException Throwable");
    }

    @Test
    void aRuleBeatsThePolicy() {
        configure(options -> options.rollbackPolicy(RollbackPolicy.ALL_EXCEPTIONS));
        assertThat(committedBy(this::byName)).isEqualTo("SQLTimeoutException");
    }

    @Test
    void anExceptionThatCommitsGivesWayToTheNewsThatNothingWasCommitted() {
        IOException checked = new IOException();
        assertThatThrownBy(() -> Scopes.required(() -> {
                    catchThrowable(() -> Scopes.required(() -> insertAndFail("inner")));
                    throw checked;
                }))
                .isInstanceOf(UnexpectedRollbackException.class)
                .hasSuppressedException(checked);
        assertThat(rows()).isEmpty();
    }

    @Test
    void anExceptionThatCommitsDoesNotOverrideRollbackOnly() {
        IOException checked = new IOException();
        assertThatThrownBy(() -> Scopes.required(() -> {
                    insert("a");
                    current().setRollbackOnly();
                    throw checked;
                }))
                .isSameAs(checked);
        assertThat(rows()).isEmpty();
    }

    @Test
    void aRuleThatThrowsRollsBack() {
        TransactionBoundary.Call call = TransactionBoundary.of(DEFAULT, "")
                .withRollbackRule(failure -> {
                    throw boom;
                })
                .enter();
        insert("a");
        IOException checked = new IOException();
        assertThat(call.retryAfterThrow(checked)).isFalse();
        assertThat(checked).hasSuppressedException(boom);
        assertThat(rows()).isEmpty();
    }

    private String committedBy(Method method) {
        for (Throwable failure : FAILURES) {
            assertThatThrownBy(() -> method.call(failure)).isSameAs(failure);
        }
        return String.join(" ", rows());
    }

    private void insertAndThrow(Throwable failure) throws Throwable {
        insert(failure.getClass().getSimpleName());
        throw failure;
    }

    @Transactional
    private void plain(Throwable failure) throws Throwable {
        insertAndThrow(failure);
    }

    @Transactional(rollbackFor = IOException.class)
    private void rollsBackForIo(Throwable failure) throws Throwable {
        insertAndThrow(failure);
    }

    @Transactional(
            rollbackFor = IOException.class,
            noRollbackFor = {FileNotFoundException.class, Exception.class})
    private void nearest(Throwable failure) throws Throwable {
        insertAndThrow(failure);
    }

    @Transactional(
            rollbackFor = SQLException.class,
            rollbackForClassName = "IOException",
            noRollbackFor = {IOException.class, SQLException.class})
    private void tied(Throwable failure) throws Throwable {
        insertAndThrow(failure);
    }

    @Transactional(
            rollbackForClassName = "java.io.IO",
            noRollbackForClassName = {"SQLTransient", "Object"})
    private void byName(Throwable failure) throws Throwable {
        insertAndThrow(failure);
    }
}
