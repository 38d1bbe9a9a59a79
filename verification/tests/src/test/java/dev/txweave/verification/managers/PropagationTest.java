package dev.txweave.verification.managers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.Propagation;
import dev.txweave.Registration;
import dev.txweave.Transactions;
import dev.txweave.verification.managers.NoteService.Ending;
import dev.txweave.verification.managers.NoteService.Step;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In the tables, each ending of the inner method has the rows that it leaves, and then what was thrown, in order. */
@ParameterizedClass
@ValueSource(strings = {"JDBC", "JPA with SQL", "JPA with entities", "JTA"})
class PropagationTest {
    private static Backend backend;

    private final boolean hasSavepoints;
    private final List<String> thrown = new ArrayList<>();

    PropagationTest(String name) {
        hasSavepoints = name.equals("JDBC");
    }

    @BeforeParameterizedClassInvocation
    static void open(String name) throws SQLException {
        backend = Backend.open(name);
    }

    @AfterParameterizedClassInvocation(injectArguments = false)
    static void close() throws Exception {
        backend.resources().close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            # propagation | returns        | throws         | rollback-only
            REQUIRED      | inner;         | ;Declined      | ;
            REQUIRES_NEW  | inner;         | ;Declined      | ;
            NESTED        | inner;         | ;Declined      | ;
            SUPPORTS      | inner;         | inner;Declined | inner;
            NOT_SUPPORTED | inner;         | inner;Declined | inner;
            MANDATORY     | ;IllegalState  | ;IllegalState  | ;IllegalState
            NEVER         | inner;         | inner;Declined | inner;
            """)
    void withNoOuterTransaction(Propagation propagation, String returns, String fails, String asks)
            throws SQLException {
        NoteService service = new NoteService(backend.notes());
        assertThat(outcome(() -> service.inner(propagation, Ending.RETURN))).isEqualTo(returns);
        assertThat(outcome(() -> service.inner(propagation, Ending.THROW))).isEqualTo(fails);
        assertThat(outcome(() -> service.inner(propagation, Ending.ROLLBACK_ONLY)))
                .isEqualTo(asks);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            # propagation | returns                   | throws                       | rollback-only
            REQUIRED      | after before inner;       | ;Declined UnexpectedRollback | ;UnexpectedRollback
            REQUIRES_NEW  | after before inner;       | after before;Declined        | after before;
            NESTED        | after before inner;       | after before;Declined        | after before;
            SUPPORTS      | after before inner;       | ;Declined UnexpectedRollback | ;UnexpectedRollback
            NOT_SUPPORTED | after before inner;       | after before inner;Declined  | after before inner;
            MANDATORY     | after before inner;       | ;Declined UnexpectedRollback | ;UnexpectedRollback
            NEVER         | after before;IllegalState | after before;IllegalState    | after before;IllegalState
            """)
    void inAnOuterTransactionThatCatchesAndReturns(Propagation propagation, String returns, String fails, String asks)
            throws SQLException {
        assertThat(outcomesInside(propagation, Ending.RETURN))
                .isEqualTo(
                        isRefused(propagation)
                                ? always("after before;NestedNotSupported")
                                : List.of(returns, fails, asks));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            # propagation | returns                | throws                  | rollback-only
            REQUIRED      | ;Declined              | ;Declined Declined      | ;Declined
            REQUIRES_NEW  | inner;Declined         | ;Declined Declined      | ;Declined
            NESTED        | ;Declined              | ;Declined Declined      | ;Declined
            SUPPORTS      | ;Declined              | ;Declined Declined      | ;Declined
            NOT_SUPPORTED | inner;Declined         | inner;Declined Declined | inner;Declined
            MANDATORY     | ;Declined              | ;Declined Declined      | ;Declined
            NEVER         | ;IllegalState Declined | ;IllegalState Declined  | ;IllegalState Declined
            """)
    void inAnOuterTransactionThatCatchesAndThenFails(Propagation propagation, String returns, String fails, String asks)
            throws SQLException {
        assertThat(outcomesInside(propagation, Ending.THROW))
                .isEqualTo(
                        isRefused(propagation)
                                ? always(";NestedNotSupported Declined")
                                : List.of(returns, fails, asks));
    }

    /** The one way in which the managers differ. */
    private boolean isRefused(Propagation propagation) {
        return propagation == Propagation.NESTED && !hasSavepoints;
    }

    private static List<String> always(String outcome) {
        return List.of(outcome, outcome, outcome);
    }

    private List<String> outcomesInside(Propagation propagation, Ending outerEnding) throws SQLException {
        NoteService service = new NoteService(backend.notes());
        List<String> outcomes = new ArrayList<>();
        for (Ending ending : Ending.values()) {
            outcomes.add(outcome(() ->
                    service.outer(() -> attempt(() -> service.inner(propagation, ending)), outerEnding)));
        }
        return outcomes;
    }

    private String outcome(Step call) throws SQLException {
        thrown.clear();
        try (Registration registration = Transactions.override(backend.manager())) {
            attempt(call);
        }
        assertThat(backend.manager().currentStatus()).isEmpty();
        assertThat(backend.borrowed().getAsLong()).isZero();
        List<String> rows = new ArrayList<>();
        for (String url : backend.urls()) {
            rows.add(takeRows(url));
        }
        assertThat(rows).containsOnly(rows.get(0));
        return rows.get(0) + ";" + String.join(" ", thrown);
    }

    private void attempt(Step call) throws SQLException {
        try {
            call.run();
        } catch (RuntimeException failure) {
            thrown.add(failure.getClass().getSimpleName().replaceAll("Transaction|Exception", ""));
        }
    }

    /** Reads on a connection that no manager knows of. */
    private static String takeRows(String url) throws SQLException {
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery("SELECT id FROM OLD TABLE (DELETE FROM note) ORDER BY id")) {
            List<String> notes = new ArrayList<>();
            while (rows.next()) {
                notes.add(rows.getString(1));
            }
            return String.join(" ", notes);
        }
    }
}
