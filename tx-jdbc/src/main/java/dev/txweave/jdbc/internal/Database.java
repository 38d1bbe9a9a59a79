package dev.txweave.jdbc.internal;

import dev.txweave.jdbc.internal.sql.Dialect;
import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.Objects;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** A pool, and what its first connection told about the database behind it. */
public final class Database {
    private final DataSource pool;
    private final boolean enforceReadOnly;
    private volatile @Nullable Profile profile;

    /** Learnt from the first refusal, since JDBC metadata does not say. */
    volatile boolean cannotReleaseSavepoints;

    private record Profile(
            Product product, Dialect dialect, String driverName, boolean hasSavepoints, boolean definitionsCommit) {}

    public Database(DataSource pool, boolean enforceReadOnly) {
        this.pool = Objects.requireNonNull(pool, "pool");
        this.enforceReadOnly = enforceReadOnly;
    }

    /** Borrows a connection and begins a transaction on it, or throws and holds nothing. */
    public Session begin(TransactionContext context) throws SQLException {
        Connection connection = pool.getConnection();
        Session session;
        try {
            session = newSession(connection, context);
        } catch (Throwable failure) {
            discard(connection);
            throw failure;
        }
        try {
            session.begin();
            return session;
        } catch (Throwable failure) {
            session.releaseAfterFailedBegin();
            throw failure;
        }
    }

    private Session newSession(Connection connection, TransactionContext context) throws SQLException {
        Profile known = profile;
        if (known == null) {
            known = read(connection.getMetaData());
            profile = known;
        }
        return switch (known.product()) {
            case H2 -> new H2Session(this, connection, context);
            case POSTGRESQL -> new PostgresSession(this, connection, context);
            case MARIADB -> new MariaDbSession(this, connection, context);
            case SQLITE -> new SqliteSession(this, connection, context);
            case OTHER -> new StandardSession(this, connection, context);
        };
    }

    private static Profile read(DatabaseMetaData metaData) throws SQLException {
        return new Profile(
                Product.named(metaData.getDatabaseProductName()),
                Dialect.named(String.valueOf(metaData.getDatabaseProductName())),
                String.valueOf(metaData.getDriverName()),
                metaData.supportsSavepoints(),
                metaData.dataDefinitionCausesTransactionCommit());
    }

    public DataSource pool() {
        return pool;
    }

    public boolean isKnown() {
        return profile != null;
    }

    public boolean hasSavepoints() {
        return Objects.requireNonNull(profile).hasSavepoints();
    }

    /** Whether this is a conflict that the driver does not report under SQLState class 40. */
    public boolean isVendorConflict(SQLException error) {
        return isKnown()
                && ((product() == Product.MARIADB && MariaDbSession.isConflict(error))
                        || (product() == Product.SQLITE && SqliteSession.isConflict(error)));
    }

    Product product() {
        return Objects.requireNonNull(profile).product();
    }

    Dialect dialect() {
        return Objects.requireNonNull(profile).dialect();
    }

    boolean definitionsCommit() {
        return Objects.requireNonNull(profile).definitionsCommit();
    }

    String driverName() {
        return Objects.requireNonNull(profile).driverName();
    }

    boolean enforcesReadOnly() {
        return enforceReadOnly;
    }

    /** Gets rid of a connection whose state is not known, so that no borrower inherits it. */
    public void discard(Connection connection) {
        Discarding.discard(pool, connection);
    }
}
