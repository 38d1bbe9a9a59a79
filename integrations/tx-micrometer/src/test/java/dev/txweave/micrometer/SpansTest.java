package dev.txweave.micrometer;

import static dev.txweave.fixture.Scopes.repeatableRetried;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import brave.Tracing;
import brave.handler.MutableSpan;
import brave.handler.SpanHandler;
import brave.propagation.TraceContext;
import dev.txweave.Registration;
import dev.txweave.TransactionDefinition;
import dev.txweave.Transactions;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.TestDatabase;
import dev.txweave.jdbc.JdbcTransactionManager;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.tracing.brave.bridge.BraveCurrentTraceContext;
import io.micrometer.tracing.brave.bridge.BraveTracer;
import io.micrometer.tracing.handler.DefaultTracingObservationHandler;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SpansTest {
    private static final String SCOPES = "transaction dev.txweave.fixture.Scopes.";

    private final List<MutableSpan> spans = new ArrayList<>();
    private final ObservationRegistry registry = ObservationRegistry.create();

    @AutoClose
    private final TestDatabase database = TestDatabase.h2();

    @AutoClose
    private final Tracing tracing = Tracing.newBuilder()
            .addSpanHandler(new SpanHandler() {
                @Override
                public boolean end(TraceContext context, MutableSpan span, Cause cause) {
                    return spans.add(span);
                }
            })
            .build();

    private final JdbcTransactionManager manager = JdbcTransactionManager.builder(database.pool())
            .listener(MicrometerTransactions.listener(registry))
            .build();

    private Registration override;

    @BeforeEach
    void trace() {
        BraveTracer tracer =
                new BraveTracer(tracing.tracer(), new BraveCurrentTraceContext(tracing.currentTraceContext()));
        registry.observationConfig().observationHandler(new DefaultTracingObservationHandler(tracer));
        override = Transactions.override(manager);
    }

    @AfterEach
    void noSpanIsLeftCurrent() {
        override.close();
        assertThat(tracing.tracer().currentSpan()).isNull();
    }

    @Test
    void spansNestAsTheCallsDo() {
        observe(
                "request",
                () -> required(() -> {
                    observe("before", () -> {});
                    assertThatThrownBy(() -> requiresNew(thenFail(() -> observe("inside", () -> {}))))
                            .isInstanceOf(Failure.class);
                    observe("after", () -> {});
                    Transactions.current().afterCommit(() -> observe("mail", () -> {}));
                }));

        assertThat(spans)
                .map(span -> span.name() + " < " + parentOf(span))
                .containsExactly(
                        "before < " + SCOPES + "required",
                        "inside < " + SCOPES + "requiresNew",
                        SCOPES + "requiresNew < " + SCOPES + "required",
                        "after < " + SCOPES + "required",
                        SCOPES + "required < request",
                        "mail < request",
                        "request < none");
        assertThat(spans.get(2).error()).isInstanceOf(Failure.class);
        assertThat(spans.get(4).error()).isNull();
    }

    @Test
    void attemptsAreSiblings() {
        observe(
                "request",
                () -> repeatableRetried(() -> {
                    if (spans.isEmpty()) {
                        throw new IllegalStateException(new SQLException("conflict", "40001"));
                    }
                }));

        assertThat(spans.subList(0, 2))
                .map(span -> span.tag("attempt") + " " + span.tag("outcome") + " < " + parentOf(span))
                .containsExactly("1 rolled_back < request", "2 committed < request");
    }

    @Test
    void aSpanCarriesTheLabels() {
        manager.commit(manager.begin(TransactionDefinition.builder()
                .name("import")
                .labels("batch", "nightly")
                .build()));

        assertThat(spans).singleElement().satisfies(span -> {
            assertThat(span.name()).isEqualTo("transaction import");
            assertThat(span.tags()).containsEntry("labels", "batch,nightly").containsEntry("method", "import");
        });
    }

    private void observe(String name, Runnable work) {
        Observation.createNotStarted(name, registry).observe(work);
    }

    private String parentOf(MutableSpan child) {
        return spans.stream()
                .filter(span -> span.id().equals(child.parentId()))
                .map(MutableSpan::name)
                .findAny()
                .orElse("none");
    }
}
