package dev.txweave.boot.suite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.boot.suite.rig.Database;
import dev.txweave.boot.suite.rig.OnShop;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.test.context.ActiveProfiles;

@EnabledIfEnvironmentVariable(named = Database.POSTGRES, matches = ".+")
@ActiveProfiles("postgres")
class PostgresTest {
    /** Whether a nested class takes on the profile above depends on its superclass. */
    @BeforeEach
    void runsOnTheServer(@Autowired Database database) {
        assertThat(database.isPostgres()).isTrue();
    }

    @Nested
    class ScopesOnJpa extends ScopesTest {}

    @Nested
    class Libraries extends LibrariesTest {}

    @Nested
    class Jpa extends JpaTest {}

    @Nested
    class OpenInView extends OpenInViewTest {}

    @Nested
    class Callbacks extends CallbacksTest {}

    /** In this order, the profiles give it the context of the class below. */
    @Nested
    @ActiveProfiles(
            value = {"postgres", "jdbc"},
            inheritProfiles = false)
    class Savepoints extends SavepointsTest {}

    @Nested
    @ActiveProfiles("jdbc")
    class ScopesOnJdbc extends ScopesTest {}

    @Nested
    class RefusedCommitOnJpa extends OnShop {
        @Test
        void aCommitThatTheDatabaseRefusesIsTranslated() {
            database.execute("create table deferred(n int unique deferrable initially deferred)");

            assertThatThrownBy(() -> scopes.required(() -> {
                        insert("undone");
                        jdbc.update("insert into deferred values (1), (1)");
                    }))
                    .isInstanceOf(DataIntegrityViolationException.class);
            assertThat(database.items()).isEmpty();
        }
    }

    @Nested
    @ActiveProfiles("jdbc")
    class RefusedCommitOnJdbc extends RefusedCommitOnJpa {}
}
