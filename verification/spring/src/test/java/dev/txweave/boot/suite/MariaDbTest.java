package dev.txweave.boot.suite;

import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.boot.suite.rig.Database;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.context.ActiveProfiles;

@EnabledIfEnvironmentVariable(named = Database.MARIADB, matches = ".+")
@ActiveProfiles("mariadb")
class MariaDbTest {
    /** Whether a nested class takes on the profile above depends on its superclass. */
    @BeforeEach
    void runsOnTheServer(@Autowired Database database) {
        assertThat(database.url()).startsWith("jdbc:mariadb:");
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
            value = {"mariadb", "jdbc"},
            inheritProfiles = false)
    class Savepoints extends SavepointsTest {}

    @Nested
    @ActiveProfiles("jdbc")
    class ScopesOnJdbc extends ScopesTest {}
}
