package dev.txweave.spring.internal.manager;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.txweave.TransactionListener;
import dev.txweave.TransactionManager;
import dev.txweave.jpa.internal.HibernateVersions;
import dev.txweave.spring.internal.backend.Connections;
import dev.txweave.spring.internal.backend.JpaSessions;
import dev.txweave.spring.internal.backend.SpringBackend;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.transaction.support.TransactionOperations;

/** txweave's manager, with the resources and the settings of one of Spring's. */
final class Engine extends TransactionManager {
    final SpringBackend backend;
    final Translation translation;

    private Engine(SpringBackend backend, Translation translation, Options options) {
        super(backend, options);
        this.backend = backend;
        this.translation = translation;
    }

    /** Returns null, with a warning, for a manager whose transactions cannot be guarded. */
    static @Nullable Engine inPlaceOf(
            String beanName,
            AbstractPlatformTransactionManager replaced,
            Settings settings,
            List<TransactionListener> listeners,
            TransactionOperations template) {
        JpaSessions jpa = null;
        DataSource pool;
        boolean enforcedBefore = false;
        if (replaced instanceof DataSourceTransactionManager jdbc) {
            pool = requireNonNull(jdbc.getDataSource());
            enforcedBefore = jdbc.isEnforceReadOnly();
        } else {
            try {
                HibernateVersions.checkSupported();
                jpa = new JpaSessions(replaced, template);
            } catch (IllegalArgumentException unfit) {
                warnLeftAlone(beanName, String.valueOf(unfit.getMessage()));
                return null;
            }
            pool = jpa.pool();
        }
        boolean enforce = requireNonNullElse(settings.enforceReadOnly(), enforcedBefore);
        Connections connections = new Connections(pool, settings.refuseWritesOutsideScopes(), jdbc -> {
            jdbc.enforceReadOnly(enforce);
            Optional.ofNullable(settings.maxConnections()).ifPresent(jdbc::maxConnections);
            Optional.ofNullable(settings.resolveUnknownCommits()).ifPresent(jdbc::resolveUnknownCommits);
        });
        SpringBackend backend = new SpringBackend(replaced, connections, jpa, enforce);
        Options options = optionsOf(replaced, settings);
        listeners.forEach(options::listener);
        Engine engine = new Engine(backend, new Translation(replaced, jpa), options);
        backend.serve(engine);
        return engine;
    }

    static void warnLeftAlone(String beanName, String reason) {
        LoggerFactory.getLogger("dev.txweave")
                .warn(
                        "The transaction manager \"{}\" is left to Spring, and gains nothing from txweave. {}",
                        beanName,
                        reason);
    }

    private static Options optionsOf(AbstractPlatformTransactionManager replaced, Settings settings) {
        Options options = new Options()
                .nestedAllowed(requireNonNullElse(settings.nestedAllowed(), replaced.isNestedTransactionAllowed()))
                .validateOnJoin(requireNonNullElse(settings.validateOnJoin(), replaced.isValidateExistingTransaction()))
                .failEarlyOnRollbackOnly(requireNonNullElse(
                        settings.failEarlyOnRollbackOnly(), replaced.isFailEarlyOnGlobalRollbackOnly()))
                .rollbackOnJoinedFailure(requireNonNullElse(
                        settings.rollbackOnJoinedFailure(), replaced.isGlobalRollbackOnParticipationFailure()))
                .rollbackPolicy(settings.rollbackPolicy())
                .retryBackoff(
                        settings.retryBackoff().first(), settings.retryBackoff().max());
        if (settings.defaultTimeout() != null) {
            options.defaultTimeout(settings.defaultTimeout());
        } else if (replaced.getDefaultTimeout() != TransactionDefinition.TIMEOUT_DEFAULT) {
            // Spring allows zero, which has run out at once.
            int seconds = replaced.getDefaultTimeout();
            options.defaultTimeout(seconds == 0 ? Duration.ofNanos(1) : Duration.ofSeconds(seconds));
        }
        return options;
    }

    private static final class Options extends Builder<Options> {
        @Override
        protected Options self() {
            return this;
        }
    }
}
