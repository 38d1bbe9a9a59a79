package dev.txweave.spring.internal.manager;

import dev.txweave.AfterCommitException;
import dev.txweave.TransactionException;
import dev.txweave.internal.rules.Failures;
import dev.txweave.spring.internal.backend.JpaSessions;
import dev.txweave.spring.internal.backend.Namesakes;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.jdbc.support.SQLExceptionSubclassTranslator;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;

/** What a caller of Spring's API gets when a scope cannot begin, or cannot end as it asked. */
final class Translation {
    private static final String TASK = "Ending the transaction";

    private final AbstractPlatformTransactionManager replaced;
    private final @Nullable JpaSessions jpa;

    Translation(AbstractPlatformTransactionManager replaced, @Nullable JpaSessions jpa) {
        this.replaced = replaced;
        this.jpa = jpa;
    }

    Throwable of(Throwable failure) {
        if (failure instanceof AfterCommitException committed && committed.getCause() != null) {
            return callbacksOwn(committed, committed.getCause());
        }
        RuntimeException translated =
                failure instanceof dev.txweave.TransactionSystemException ? translate(failure.getCause()) : null;
        if (translated != null) {
            Failures.suppress(translated, failure);
            return translated;
        }
        return failure instanceof TransactionException ours ? Namesakes.of(ours) : failure;
    }

    /** The note has no cause, since some loggers and serializers do not survive a ring of exceptions. */
    private static Throwable callbacksOwn(AfterCommitException committed, Throwable own) {
        own.addSuppressed(new AfterCommitException(String.valueOf(committed.getMessage())));
        for (Throwable other : committed.getSuppressed()) {
            Failures.suppress(own, other);
        }
        return own;
    }

    /** As the replaced manager would. A plain {@code DataSourceTransactionManager} translates nothing. */
    private @Nullable RuntimeException translate(@Nullable Throwable cause) {
        if (replaced instanceof JdbcTransactionManager jdbc) {
            return cause instanceof SQLException sql
                    ? jdbc.getExceptionTranslator().translate(TASK, null, sql)
                    : null;
        }
        if (jpa == null) {
            return null;
        }
        if (cause instanceof SQLException sql) {
            return new SQLExceptionSubclassTranslator().translate(TASK, null, sql);
        }
        return cause instanceof RuntimeException own ? jpa.translate(own) : null;
    }
}
