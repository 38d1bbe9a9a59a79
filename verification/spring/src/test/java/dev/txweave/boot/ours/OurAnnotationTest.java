package dev.txweave.boot.ours;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.Transactions;
import dev.txweave.boot.suite.rig.Diary;
import dev.txweave.boot.suite.rig.OnShop;
import dev.txweave.boot.suite.rig.Work;
import dev.txweave.boot.suite.shop.Events;
import dev.txweave.boot.suite.shop.Owner;
import dev.txweave.boot.suite.shop.Owners;
import dev.txweave.boot.suite.shop.Scopes;
import io.micrometer.core.instrument.MeterRegistry;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.transaction.TransactionStatus;

/** txweave's annotation and API work in Spring's transactions, with nothing registered by hand. */
class OurAnnotationTest extends OnShop {
    private final Ours ours = new Ours();

    @Autowired
    private Owners owners;

    @Test
    void springsLibrariesJoinIt() throws Exception {
        assertThat(failureOf(() -> ours.required(() -> {
                    owners.saveAndFlush(new Owner(2, "Bob"));
                    scopes.mandatory(() -> insertAndFail("a"));
                })))
                .isEqualTo("Failure");
        ours.required(() -> owners.ada().rename("Grace"));
        assertThat(database.owners()).containsExactly("Grace");
        assertThat(database.items()).isEmpty();
    }

    @Test
    void itJoinsAndSuspendsSprings() {
        assertThat(failureOf(() -> scopes.required(() -> {
                    ours.requiresNew(() -> owners.save(new Owner(2, "Bob")));
                    failureOf(() -> ours.required(() -> insertAndFail("a")));
                })))
                .isEqualTo("UnexpectedRollbackException");
        assertThat(database.owners()).containsExactly("Ada", "Bob");
        assertThat(database.items()).isEmpty();
    }

    @Test
    void itKeepsItsOwnRulesAndExceptions() {
        assertThat(failureOf(() -> ours.required(() -> {
                    insert("undone");
                    throw new SQLException();
                })))
                .isEqualTo("SQLException");
        assertThat(failureOf(() -> ours.required(() -> failureOf(() -> scopes.required(() -> insertAndFail("a"))))))
                .isEqualTo("dev.txweave.UnexpectedRollbackException");
        assertThat(database.items()).isEmpty();
    }

    @Test
    void aWriteThatReadOnlyWouldDropIsRefusedWhereSpringGaveNoTransaction() {
        Work save = () -> owners.save(new Owner(2, "Bob"));
        assertThat(List.<Work>of(() -> ours.readOnly(save), () -> new Scopes().readOnly(save)))
                .allSatisfy(call ->
                        assertThatThrownBy(call::run).hasStackTraceContaining("refused in a read-only transaction"));
        assertThat(database.owners()).containsExactly("Ada");
    }

    @Test
    void springsExceptionsHaveOursAsTheirCause() {
        for (Work refused : List.<Work>of(
                () -> scopes.mandatory(() -> {}),
                () -> scopes.required(() -> scopes.nested(() -> {})),
                () -> scopes.required(() -> template.executeWithoutResult(TransactionStatus::setRollbackOnly)))) {
            Throwable thrown = catchThrowable(refused::run);
            assertThat(thrown.getClass().getPackageName()).isEqualTo("org.springframework.transaction");
            assertThat(thrown.getCause().getClass().getName())
                    .isEqualTo("dev.txweave." + thrown.getClass().getSimpleName());
        }
    }

    @Test
    void aRetryStartsAfresh() throws Exception {
        Diary diary = new Diary();
        AtomicInteger attempts = new AtomicInteger();
        ours.retried(() -> {
            int attempt = attempts.incrementAndGet();
            context.publishEvent(new Events.AfterCommit(() -> diary.lines.add("committed " + attempt)));
            context.publishEvent(new Events.AfterRollback(() -> diary.lines.add("rolled back " + attempt)));
            owners.ada().rename("attempt " + attempt);
            if (attempt == 1) {
                database.execute("update owner set version = version + 1");
            }
        });
        assertThat(diary.lines).containsExactly("rolled back 1", "committed 2");
        assertThat(database.owners()).containsExactly("attempt 2");
    }

    @Test
    void transactionsSeesSpringsScopes() throws Exception {
        List<String> heard = new ArrayList<>();
        try (var subscription = Transactions.subscribe(String.class, heard::add)) {
            template.executeWithoutResult(status -> {
                Transactions.publish("undone");
                Transactions.current().setRollbackOnly();
                assertThat(status.isRollbackOnly()).isTrue();
            });
            scopes.required(() -> {
                Transactions.publish("kept");
                Transactions.current().afterCommit(() -> owners.save(new Owner(2, "Bob")));
                scopes.notSupported(() -> assertThat(Transactions.isActive()).isFalse());
                assertThat(heard).isEmpty();
            });
        }
        assertThat(heard).containsExactly("kept");
        assertThat(database.owners()).containsExactly("Ada", "Bob");
    }

    @Test
    void transactionsAppearInTheMetrics() throws Exception {
        MeterRegistry meters = context.getBean(MeterRegistry.class);
        meters.clear();
        scopes.required(() -> scopes.required(() -> insert("a")));
        failureOf(() -> scopes.required(() -> insertAndFail("b")));
        for (String outcome : List.of("committed", "rolled_back")) {
            assertThat(meters.get("txweave.transaction")
                            .tags("method", Scopes.class.getName() + ".required", "outcome", outcome)
                            .timer()
                            .count())
                    .isOne();
        }
    }
}
