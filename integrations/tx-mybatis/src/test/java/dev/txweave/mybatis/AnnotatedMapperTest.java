package dev.txweave.mybatis;

import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Propagation;
import dev.txweave.Transactional;
import dev.txweave.fixture.Failure;
import org.apache.ibatis.annotations.Insert;
import org.apache.ibatis.session.ExecutorType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AnnotatedMapperTest extends WithMyBatis {
    interface Audit {
        @Transactional(propagation = Propagation.REQUIRES_NEW)
        @Insert("insert into item values (#{name})")
        void apart(String name);

        @Transactional(propagation = Propagation.MANDATORY)
        @Insert("insert into item values (#{name})")
        void joined(String name);

        default void both() {
            joined("undone");
            apart("apart");
        }
    }

    @Transactional(readOnly = true)
    interface Reports extends Items {}

    @ParameterizedTest
    @EnumSource
    void aMethodsAnnotationTakesEffectAlsoFromADefaultMethod(ExecutorType type) {
        configuration.addMapper(Audit.class);
        Audit audit = session(type).getMapper(Audit.class);

        assertThatThrownBy(() -> audit.joined("refused")).isInstanceOf(IllegalTransactionStateException.class);
        assertThatThrownBy(() -> required(thenFail(audit::both))).isInstanceOf(Failure.class);

        assertThat(database.committed()).containsExactly("apart");
    }

    @Test
    void aTypesAnnotationCoversWhatItInherits() {
        configuration.addMapper(Reports.class);
        Reports reports = session(ExecutorType.SIMPLE).getMapper(Reports.class);

        assertThatThrownBy(() -> reports.add("refused")).hasMessageContaining("read-only");

        assertThat(reports.all()).isEmpty();
    }
}
