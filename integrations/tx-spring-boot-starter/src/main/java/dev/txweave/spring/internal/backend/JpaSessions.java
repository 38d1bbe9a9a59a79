package dev.txweave.spring.internal.backend;

import dev.txweave.jpa.internal.Factories;
import dev.txweave.jpa.internal.WriteWatch;
import dev.txweave.spi.TransactionContext;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.Objects;
import javax.sql.DataSource;
import org.hibernate.ConnectionReleaseMode;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SessionImplementor;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.vendor.HibernateJpaDialect;
import org.springframework.transaction.support.TransactionOperations;
import org.springframework.util.ConcurrentReferenceHashMap;

/** The sessions of the factory of a {@link JpaTransactionManager}, made as that manager makes them. */
public final class JpaSessions {
    private static final Method CREATE =
            Protected.find(JpaTransactionManager.class, "createEntityManagerForTransaction");

    private static final Method IS_TRANSACTION_ACTIVE =
            Protected.find(EntityManagerHolder.class, "isTransactionActive");

    /** Runs a write that an after-completion callback makes with no transaction. */
    final TransactionOperations ownTransaction;

    private final JpaTransactionManager replaced;
    private final EntityManagerFactory factory;
    private final DataSource pool;
    private final boolean borrowsLate;
    private final boolean preparesConnection;
    private final AttachingDataSource attaching;

    /** An entry that the collector takes early costs its session one more listener, and nothing else. */
    private final Map<Object, WriteWatch> watchesOfAdopted =
            new ConcurrentReferenceHashMap<>(16, ConcurrentReferenceHashMap.ReferenceType.WEAK);

    /**
     * Prepares the factory.
     *
     * @throws IllegalArgumentException if its transactions cannot be guarded
     */
    public JpaSessions(Object manager, TransactionOperations ownTransaction) {
        replaced = (JpaTransactionManager) manager;
        this.ownTransaction = ownTransaction;
        factory = Objects.requireNonNull(replaced.getEntityManagerFactory());
        if (replaced.getJpaDialect().getClass() != HibernateJpaDialect.class) {
            throw new IllegalArgumentException("Its JpaDialect is a "
                    + replaced.getJpaDialect().getClass().getName() + ", and only HibernateJpaDialect is known.");
        }
        SessionFactoryImplementor hibernate = Factories.hibernate(factory);
        pool = poolOf(hibernate);
        ConnectionReleaseMode release = hibernate
                .getSessionFactoryOptions()
                .getPhysicalConnectionHandlingMode()
                .getReleaseMode();
        if (release != ConnectionReleaseMode.ON_CLOSE && release != ConnectionReleaseMode.AFTER_TRANSACTION) {
            throw new IllegalArgumentException("Hibernate gives connections back in the middle of a transaction."
                    + " Remove hibernate.connection.handling_mode.");
        }
        borrowsLate = hibernate.getSessionFactoryOptions().doesConnectionProviderDisableAutoCommit();
        preparesConnection = release == ConnectionReleaseMode.ON_CLOSE
                && Protected.isSet(replaced.getJpaDialect(), "prepareConnection");
        attaching = AttachingDataSource.installIn(hibernate);
    }

    void borrowThrough(Connections connections) {
        attaching.borrowThrough(connections);
    }

    /** Whether Spring's manager would: Hibernate borrows to turn auto-commit off, and the dialect to apply settings. */
    boolean borrowsAtBegin(TransactionContext context) {
        return !borrowsLate
                || (preparesConnection
                        && (context.isReadOnly() || context.isolationLevel().isPresent()));
    }

    private DataSource poolOf(SessionFactoryImplementor hibernate) {
        DataSource hibernates = AttachingDataSource.beneath(Factories.pool(hibernate));
        DataSource target = hibernates instanceof TransactionAwareDataSourceProxy proxy
                ? Objects.requireNonNull(proxy.getTargetDataSource())
                : hibernates;
        DataSource managers = replaced.getDataSource();
        if (managers != null && !managers.equals(target)) {
            throw new IllegalArgumentException("It has another DataSource than its EntityManagerFactory.");
        }
        return target;
    }

    public DataSource pool() {
        return pool;
    }

    public @Nullable DataAccessException translate(RuntimeException failure) {
        return replaced.getJpaDialect().translateExceptionIfPossible(failure);
    }

    Object key() {
        return factory;
    }

    /** Whether what was on the thread is a session of the callbacks that still needs their connection. */
    boolean isReadingAfterwards(@Nullable Object outer) {
        return outer instanceof EndedSessionHolder ended && ended.readable.areReading();
    }

    /** When Spring derives a stateless session, it binds a copy of the holder, which keeps only the second flag. */
    private static boolean isFree(EntityManagerHolder holder) {
        return !holder.isSynchronizedWithTransaction()
                && !Boolean.TRUE.equals(Protected.call(IS_TRANSACTION_ACTIVE, holder));
    }

    /** Adopts a session that is in no transaction or scope, as that of an open view is, or else makes one. */
    JpaSession open(@Nullable Object outer, boolean readOnly) {
        if (outer instanceof EntityManagerHolder view && isFree(view)) {
            EntityManager adopted = view.getEntityManager();
            WriteWatch watch = watchesOfAdopted.computeIfAbsent(
                    adopted.unwrap(SessionImplementor.class), session -> new WriteWatch());
            return new JpaSession(this, adopted, true, watch, readOnly);
        }
        EntityManager made = (EntityManager) Objects.requireNonNull(Protected.call(CREATE, replaced));
        JpaSession session = new JpaSession(this, made, false, new WriteWatch(), readOnly);
        if (outer instanceof EndedSessionHolder ended) {
            session.isOpenedByCallbackOf(ended.readable);
        }
        return session;
    }
}
