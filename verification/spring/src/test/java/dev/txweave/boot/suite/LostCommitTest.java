package dev.txweave.boot.suite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.zaxxer.hikari.HikariDataSource;
import dev.txweave.boot.suite.rig.Database;
import dev.txweave.boot.suite.rig.Diary;
import dev.txweave.boot.suite.rig.JpaByHand;
import dev.txweave.boot.suite.rig.Link;
import dev.txweave.boot.suite.rig.Sides;
import dev.txweave.boot.suite.rig.Small;
import dev.txweave.boot.suite.shop.Scopes;
import java.io.IOException;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.dao.DataAccessException;
import org.springframework.transaction.HeuristicCompletionException;
import org.springframework.transaction.TransactionSystemException;

/** The link is cut after the server has committed, and before its answer arrives. */
class LostCommitTest {
    @Configuration(proxyBeanMethods = false)
    static class Linked {
        @Bean
        Link link(Database database) throws IOException, SQLException {
            return new Link(database);
        }

        @Bean
        DataSource dataSource(Database database, Link link) {
            HikariDataSource pool = database.newPool();
            pool.setJdbcUrl(link.url());
            // A second connection that is being opened could take the cut.
            pool.setMaximumPoolSize(1);
            return pool;
        }
    }

    @ParameterizedTest
    @ValueSource(classes = {Scopes.class, JpaByHand.class})
    void onH2(Class<?> part) throws Exception {
        anUnknownOutcomeIsNamedAndNotRetried("h2", part);
    }

    @ParameterizedTest
    @ValueSource(classes = {Scopes.class, JpaByHand.class})
    @EnabledIfEnvironmentVariable(named = Database.POSTGRES, matches = ".+")
    void onPostgres(Class<?> part) throws Exception {
        anUnknownOutcomeIsNamedAndNotRetried("postgres", part);
    }

    @ParameterizedTest
    @ValueSource(classes = {Scopes.class, JpaByHand.class})
    @EnabledIfEnvironmentVariable(named = Database.MARIADB, matches = ".+")
    void onMariaDb(Class<?> part) throws Exception {
        anUnknownOutcomeIsNamedAndNotRetried("mariadb", part);
    }

    private static void anUnknownOutcomeIsNamedAndNotRetried(String database, Class<?> part) throws Exception {
        try (Small app = Small.with(Linked.class, part, "spring.profiles.active=" + database)) {
            // H2 prepares its first commit in a round trip of its own.
            app.scopes().required(() -> app.insert("earlier"));
            Diary diary = new Diary();
            Throwable thrown = catchThrowable(() -> app.scopes().retried(() -> {
                app.insert("committed");
                diary.synchronize("a", "beforeCompletion", app.bean(Link.class)::cutAtTheNextAnswer);
            }));
            assertThat(app.items()).containsExactly("committed", "earlier");
            assertThat(diary.lines).containsOnlyOnce("a.beforeCommit");
            if (Sides.STARTER) {
                assertThat(thrown)
                        .isInstanceOfSatisfying(
                                HeuristicCompletionException.class,
                                named -> assertThat(named.getOutcomeState())
                                        .isEqualTo(HeuristicCompletionException.STATE_UNKNOWN));
                assertThat(diary.lines).endsWith("a.afterCompletion unknown");
            } else {
                // Which of the two depends on the driver and the manager.
                assertThat(thrown).isInstanceOfAny(DataAccessException.class, TransactionSystemException.class);
            }
        }
    }
}
