package dev.txweave.javac;

import dev.txweave.Registration;
import dev.txweave.Transactions;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.UUID;
import javax.sql.DataSource;
import org.h2.jdbcx.JdbcDataSource;

/** A table in a fresh H2 database, for the compiled code to write to. */
public final class Rows {
    private static DataSource transactional;

    private Rows() {}

    /** Prints what {@link #leftBy} gives for the class that is named. */
    public static void main(String[] args) throws Exception {
        System.out.println("rows: "
                + leftBy((Runnable) Class.forName(args[0]).getConstructor().newInstance()));
    }

    public static void writeAndFail() {
        try (Connection connection = transactional.getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("insert into entry values (1)");
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
        throw new Failure();
    }

    /** How many rows another connection sees after a call that ends in {@link #writeAndFail}. */
    static int leftBy(Runnable call) throws SQLException {
        JdbcDataSource pool = new JdbcDataSource();
        pool.setURL("jdbc:h2:mem:" + UUID.randomUUID());
        JdbcTransactionManager manager = JdbcTransactionManager.create(pool);
        transactional = manager.dataSource();
        try (Connection observer = pool.getConnection();
                Statement statement = observer.createStatement();
                Registration registered = Transactions.override(manager)) {
            statement.execute("create table entry (id int)");
            try {
                call.run();
                throw new AssertionError("The call did not fail.");
            } catch (Failure expected) {
                ResultSet count = statement.executeQuery("select count(*) from entry");
                count.next();
                return count.getInt(1);
            }
        }
    }

    private static final class Failure extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }
}
