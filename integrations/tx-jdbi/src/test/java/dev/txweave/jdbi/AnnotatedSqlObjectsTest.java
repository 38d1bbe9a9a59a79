package dev.txweave.jdbi;

import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Propagation;
import dev.txweave.Transactional;
import dev.txweave.fixture.Failure;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.sqlobject.CreateSqlObject;
import org.jdbi.v3.sqlobject.customizer.Bind;
import org.jdbi.v3.sqlobject.statement.SqlBatch;
import org.jdbi.v3.sqlobject.statement.SqlQuery;
import org.jdbi.v3.sqlobject.statement.SqlUpdate;
import org.jdbi.v3.sqlobject.transaction.Transaction;
import org.junit.jupiter.api.Test;

class AnnotatedSqlObjectsTest extends WithJdbi {
    public interface Audit {
        @Transactional(propagation = Propagation.REQUIRES_NEW)
        @SqlUpdate("insert into item values (:name)")
        void apart(@Bind("name") String name);

        @Transactional(propagation = Propagation.MANDATORY)
        @SqlUpdate("insert into item values (?)")
        void joined(String name);

        @Transactional
        @SqlBatch(value = "insert into item values (?)", transactional = false)
        void addAll(List<String> names);

        @Transactional
        @Transaction
        @SqlUpdate("insert into item values (?)")
        void both(String name);
    }

    @Transactional(readOnly = true)
    public interface Reports extends Items {
        @SqlQuery("select name from item")
        List<String> all();

        @CreateSqlObject
        Audit audit();
    }

    @Test
    void aMethodsAnnotationTakesEffectOnDemand() {
        Audit audit = jdbi.onDemand(Audit.class);

        assertThatThrownBy(() -> audit.joined("refused")).isInstanceOf(IllegalTransactionStateException.class);
        assertThatThrownBy(() -> audit.addAll(List.of("twice", "twice"))).hasMessageContaining("item");
        assertThatThrownBy(() -> required(thenFail(() -> {
                    audit.joined("undone");
                    audit.apart("apart");
                })))
                .isInstanceOf(Failure.class);

        assertThat(database.committed()).containsExactly("apart");
    }

    @Test
    void anAttachedObjectLeavesItsHandleForAnotherTransaction() {
        assertThatThrownBy(() -> required(thenFail(() -> jdbi.useHandle(handle -> {
                    Audit audit = handle.attach(Audit.class);
                    audit.joined("before");
                    audit.apart("a");
                    audit.joined("after");
                }))))
                .isInstanceOf(Failure.class);
        try (Handle outside = jdbi.open()) {
            outside.attach(Audit.class).addAll(List.of("b"));
        }

        assertThat(database.committed()).containsExactly("a", "b");
    }

    @Test
    void jdbisOwnTransactionServesAMethodThatOnlyJoins() {
        Audit audit = jdbi.onDemand(Audit.class);

        audit.both("a");
        assertThatThrownBy(() -> block(thenFail(() -> audit.addAll(List.of("undone")))))
                .isInstanceOf(Failure.class);
        assertThatThrownBy(() -> block(() -> audit.apart("refused"))).hasMessageContaining("Jdbi began itself");

        assertThat(database.committed()).containsExactly("a");
    }

    @Test
    void aTypesAnnotationCoversWhatItInherits() {
        Reports reports = jdbi.onDemand(Reports.class);

        assertThatThrownBy(() -> reports.add("refused")).hasMessageContaining("read-only");
        reports.audit().apart("a");

        assertThat(reports.all()).containsExactly("a");
    }
}
