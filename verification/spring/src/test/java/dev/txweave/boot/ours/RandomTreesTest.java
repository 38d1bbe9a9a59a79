package dev.txweave.boot.ours;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.springframework.transaction.interceptor.TransactionAspectSupport.currentTransactionStatus;
import static org.springframework.transaction.support.TransactionSynchronizationManager.getResourceMap;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isActualTransactionActive;
import static org.springframework.transaction.support.TransactionSynchronizationManager.registerSynchronization;

import com.zaxxer.hikari.HikariDataSource;
import dev.txweave.boot.suite.rig.Database;
import dev.txweave.boot.suite.rig.Small;
import dev.txweave.boot.suite.rig.Work;
import dev.txweave.boot.suite.shop.Scopes;
import dev.txweave.fixture.Failure;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.support.DefaultTransactionDefinition;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * Random trees of proxied calls, woven calls and templates tell the same story as on stock Spring, where a proxy stands
 * in for each woven call.
 */
class RandomTreesTest {
    private static final int TREES = Integer.getInteger("differential.trees", 600);
    private static final long SEED = Long.getLong("differential.seed", 1);

    private static final List<Propagation> PROPAGATIONS = List.of(
            Propagation.SUPPORTS,
            Propagation.MANDATORY,
            Propagation.NOT_SUPPORTED,
            Propagation.NEVER,
            Propagation.REQUIRES_NEW,
            Propagation.REQUIRES_NEW,
            Propagation.NESTED,
            Propagation.NESTED,
            Propagation.REQUIRED,
            Propagation.REQUIRED,
            Propagation.REQUIRED);

    /** The last is a template on a manager of Spring's own that a library has made on the same pool. */
    private enum Route {
        PROXY,
        WOVEN,
        TEMPLATE,
        BY_HAND,
        OTHER_MANAGER
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void onH2(boolean withOtherManager) {
        compare("h2", withOtherManager, TREES);
    }

    @Test
    @EnabledIfEnvironmentVariable(named = Database.POSTGRES, matches = ".+")
    void onPostgres() {
        compare("postgres", false, TREES / 6);
    }

    @Test
    @EnabledIfEnvironmentVariable(named = Database.MARIADB, matches = ".+")
    void onMariaDb() {
        compare("mariadb", false, TREES / 6);
    }

    private static void compare(String database, boolean withOtherManager, int trees) {
        String profile = "spring.profiles.active=" + database;
        try (Small stock = Small.with(profile, "txweave.enabled=false");
                Small starter = Small.with(profile)) {
            Set<String> seen = new TreeSet<>();
            Random seeds = new Random(SEED);
            for (int tree = 0; tree < trees; tree++) {
                long seed = seeds.nextLong();
                List<String> expected = new Tree(stock, stock.scopes(), seed, withOtherManager).play();
                assertThat(String.join(
                                "\n",
                                new Tree(starter, starter.scopes().unproxied().get(0), seed, withOtherManager).play()))
                        .as("tree %d of seed %d", tree, SEED)
                        .isEqualTo(String.join("\n", expected));
                expected.forEach(line -> seen.add(line.strip()));
            }
            assertThat(seen)
                    .contains(
                            "returned",
                            "Failure",
                            "IOException",
                            "UnexpectedRollbackException",
                            "IllegalTransactionStateException");
        }
    }

    /** Grows as it runs. While the two sides behave alike, the same seed gives both the same tree. */
    private static final class Tree {
        private final Small app;
        private final Scopes woven;
        private final Random random;
        private final int routes;
        private final PlatformTransactionManager manager;
        private final List<String> story = new ArrayList<>();

        Tree(Small app, Scopes woven, long seed, boolean withOtherManager) {
            this.app = app;
            this.woven = woven;
            random = new Random(seed);
            routes = Route.values().length - (withOtherManager ? 0 : 1);
            manager = app.bean(PlatformTransactionManager.class);
        }

        List<String> play() {
            catchThrowable(() -> scope(0, false));
            story.add("rows " + app.items());
            app.bean(Database.class).execute("delete from item");
            assertThat(getResourceMap()).isEmpty();
            assertThat(app.bean(HikariDataSource.class).getHikariPoolMXBean())
                    .satisfies(pool -> assertThat(pool == null ? 0 : pool.getActiveConnections())
                            .isZero());
            return story;
        }

        private void tell(int depth, String line) {
            story.add("  ".repeat(depth) + line);
        }

        private void scope(int depth, boolean underSavepoint) throws Exception {
            Propagation propagation = PROPAGATIONS.get(random.nextInt(PROPAGATIONS.size()));
            // The engine does not hear of another manager's savepoints.
            Route route = Route.values()[
                    random.nextInt(propagation == Propagation.NESTED ? Route.OTHER_MANAGER.ordinal() : routes)];
            tell(depth, route + " " + propagation);
            Body body = status -> body(
                    status,
                    route,
                    depth + 1,
                    status.hasSavepoint() || (underSavepoint && status.hasTransaction() && !status.isNewTransaction()));
            try {
                switch (route) {
                    case PROXY -> call(app.scopes(), propagation, () -> body.run(currentTransactionStatus()));
                    case WOVEN -> call(woven, propagation, () -> body.run(currentTransactionStatus()));
                    case TEMPLATE -> template(manager, propagation, body);
                    case BY_HAND -> byHand(propagation, body);
                    case OTHER_MANAGER ->
                        template(new DataSourceTransactionManager(app.bean(DataSource.class)), propagation, body);
                }
                tell(depth, "returned");
            } catch (Exception failure) {
                tell(depth, failureOf(() -> {
                    throw failure;
                }));
                throw failure;
            }
        }

        private interface Body {
            void run(TransactionStatus status) throws Exception;
        }

        private static void call(Scopes scopes, Propagation propagation, Work work) throws Exception {
            switch (propagation) {
                case REQUIRED -> scopes.required(work);
                case SUPPORTS -> scopes.supports(work);
                case MANDATORY -> scopes.mandatory(work);
                case REQUIRES_NEW -> scopes.requiresNew(work);
                case NOT_SUPPORTED -> scopes.notSupported(work);
                case NEVER -> scopes.never(work);
                case NESTED -> scopes.nested(work);
            }
        }

        private static void template(PlatformTransactionManager manager, Propagation propagation, Body body) {
            new TransactionTemplate(manager, new DefaultTransactionDefinition(propagation.value()))
                    .executeWithoutResult(status -> ((Work) () -> body.run(status)).runUndeclared());
        }

        private void byHand(Propagation propagation, Body body) throws Exception {
            TransactionStatus status = manager.getTransaction(new DefaultTransactionDefinition(propagation.value()));
            try {
                body.run(status);
            } catch (Exception failure) {
                manager.rollback(status);
                throw failure;
            }
            manager.commit(status);
        }

        private void body(TransactionStatus status, Route route, int depth, boolean underSavepoint) throws Exception {
            for (int steps = 1 + random.nextInt(4); steps > 0; steps--) {
                int choice = random.nextInt(depth < 5 ? 22 : 11);
                if (choice < 7) {
                    tell(depth, "write");
                    app.insert("row" + story.size());
                } else if (choice == 7) {
                    tell(depth, "rollback-only");
                    status.setRollbackOnly();
                } else if (choice < 10) {
                    // ManagersTest pins that another manager does not see the engine's mark.
                    String doomed = route == Route.OTHER_MANAGER ? "" : ", doomed " + status.isRollbackOnly();
                    tell(
                            depth,
                            "active " + isActualTransactionActive() + ", new " + status.isNewTransaction() + doomed);
                } else if (choice == 10) {
                    // Under a savepoint, the two sides differ on purpose.
                    if (!underSavepoint) {
                        watchCompletion(depth);
                    }
                } else if (choice < 14) {
                    scope(depth, underSavepoint);
                } else {
                    catchThrowable(() -> scope(depth, underSavepoint));
                }
            }
            switch (random.nextInt(14)) {
                case 0, 1 -> throw new Failure();
                case 2 -> throw new IOException();
                case 3 -> throw new SQLException();
                default -> {}
            }
        }

        private void watchCompletion(int depth) {
            int line = story.size();
            tell(depth, "synchronize");
            registerSynchronization(new TransactionSynchronization() {
                @Override
                public void afterCompletion(int status) {
                    tell(depth, "the synchronization of line " + line + " hears " + status);
                }
            });
        }
    }
}
