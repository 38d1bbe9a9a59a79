package dev.txweave.internal.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PropagationTableTest {

    @ParameterizedTest
    @CsvSource(
            nullValues = "refused",
            value = {
                "REQUIRED,      NEW,     NEW,     JOINED",
                "REQUIRES_NEW,  NEW,     NEW,     NEW",
                "NESTED,        NEW,     NEW,     NESTED",
                "SUPPORTS,      EMPTY,   JOINED,  JOINED",
                "NOT_SUPPORTED, EMPTY,   JOINED,  EMPTY",
                "MANDATORY,     refused, refused, JOINED",
                "NEVER,         EMPTY,   JOINED,  refused"
            })
    void theKindOfScopeFollowsFromThePropagationAndWhatTheCallFinds(
            Propagation propagation, ScopeKind alone, ScopeKind inEmptyScope, ScopeKind inTransaction) {
        TransactionDefinition definition =
                TransactionDefinition.builder().propagation(propagation).build();
        assertThat(PropagationTable.kindOf(definition, false, false)).isEqualTo(alone);
        assertThat(PropagationTable.kindOf(definition, false, true)).isEqualTo(inEmptyScope);
        assertThat(PropagationTable.kindOf(definition, true, false)).isEqualTo(inTransaction);
    }
}
