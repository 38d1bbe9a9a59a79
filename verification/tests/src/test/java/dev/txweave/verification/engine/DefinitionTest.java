package dev.txweave.verification.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.txweave.Isolation;
import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class DefinitionTest {
    private final TransactionDefinition.Builder builder = TransactionDefinition.builder();

    @Test
    void aCopyKeepsEverySetting() {
        TransactionDefinition full = builder.name("full")
                .labels("a", "b")
                .propagation(Propagation.NESTED)
                .isolation(Isolation.SERIALIZABLE)
                .timeout(Duration.ofSeconds(2))
                .readOnly(true)
                .retries(3)
                .rollbackFor(IOException.class)
                .rollbackForClassName("Fatal")
                .noRollbackFor(IllegalStateException.class)
                .noRollbackForClassName("Benign")
                .build();
        assertThat(full.toBuilder().build())
                .isEqualTo(full)
                .hasSameHashCodeAs(full)
                .isNotEqualTo(full.toBuilder().rollbackForClassName("More").build())
                .hasToString(
                        "full [NESTED, SERIALIZABLE, read-only, timeout PT2S, retries 3, labels [a, b], rollback for"
                                + " java.io.IOException, rollback for *Fatal*, no rollback for java.lang.IllegalStateException,"
                                + " no rollback for *Benign*]");
        assertThat(TransactionDefinition.DEFAULT).hasToString("(unnamed) [REQUIRED]");
    }

    @Test
    void aDefinitionDoesNotChangeWithItsBuilder() {
        TransactionDefinition built = builder.build();
        builder.rollbackFor(IOException.class).readOnly(true);
        assertThat(built).isEqualTo(TransactionDefinition.DEFAULT);
    }

    @Test
    void badSettingsAreRefusedWithTheirFix() {
        assertThatIllegalArgumentException().isThrownBy(() -> builder.name(" ")).withMessageContaining("blank");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder.retries(-1))
                .withMessageContaining("0 for none");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder.timeout(Duration.ofSeconds(-2)))
                .withMessageContaining("negative");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder.rollbackForClassName("Fine", " "))
                .withMessageContaining("rollbackForClassName has a blank name");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder.noRollbackForClassName("*Exception"))
                .withMessageContaining("wildcards");
        assertThat(builder.retries(0).build()).isEqualTo(TransactionDefinition.DEFAULT);
    }
}
