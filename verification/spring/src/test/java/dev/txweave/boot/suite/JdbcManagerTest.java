package dev.txweave.boot.suite;

import org.junit.jupiter.api.Nested;
import org.springframework.test.context.ActiveProfiles;

/** The tests that run on a JPA manager by default, on a JDBC manager. */
class JdbcManagerTest {
    @Nested
    @ActiveProfiles("jdbc")
    class ScopesOnJdbc extends ScopesTest {}

    @Nested
    @ActiveProfiles("jdbc")
    class CallbacksOnJdbc extends CallbacksTest {}

    @Nested
    @ActiveProfiles("jdbc")
    class LibrariesOnJdbc extends LibrariesTest {}
}
