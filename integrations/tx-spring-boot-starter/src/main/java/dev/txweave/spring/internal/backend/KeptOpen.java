package dev.txweave.spring.internal.backend;

import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.jdbc.datasource.SmartDataSource;

/** Spring asks some data sources before it closes their connections. tx-jdbc closes whatever it has borrowed. */
final class KeptOpen extends DelegatingDataSource {
    private final SmartDataSource owner;

    private KeptOpen(SmartDataSource owner) {
        super(owner);
        this.owner = owner;
    }

    static DataSource ifAskedBy(DataSource pool) {
        return pool instanceof SmartDataSource owner ? new KeptOpen(owner) : pool;
    }

    @Override
    public Connection getConnection() throws SQLException {
        Connection connection = owner.getConnection();
        return owner.shouldClose(connection)
                ? connection
                : new SingleConnectionDataSource(connection, true).getConnection();
    }
}
