package dev.txweave.verification.weaving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.Registration;
import dev.txweave.TransactionListener;
import dev.txweave.TransactionReport;
import dev.txweave.Transactions;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.h2.jdbcx.JdbcDataSource;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.function.Executable;

/** A fresh H2 database and manager for each test. Static, so that any method under test can reach it. */
public final class Database implements BeforeEachCallback, AfterEachCallback {
    private static final List<String> BEGUN = new ArrayList<>();
    private static JdbcTransactionManager manager;
    private static Connection observer;
    private Registration registration;

    @Override
    public void beforeEach(ExtensionContext context) throws SQLException {
        JdbcDataSource pool = new JdbcDataSource();
        pool.setURL("jdbc:h2:mem:" + UUID.randomUUID());
        observer = pool.getConnection();
        try (Statement statement = observer.createStatement()) {
            statement.execute("create table entry (id int generated always as identity, text varchar(100))");
        }
        BEGUN.clear();
        manager = JdbcTransactionManager.builder(pool)
                .listener(new TransactionListener() {
                    @Override
                    public void onBegin(TransactionReport report) {
                        BEGUN.add(String.join(",", report.labels()));
                    }
                })
                .build();
        registration = Transactions.override(manager);
    }

    @Override
    public void afterEach(ExtensionContext context) throws SQLException {
        registration.close();
        observer.close();
    }

    public static JdbcTransactionManager manager() {
        return manager;
    }

    public static void write(String text) {
        try (Connection connection = manager.dataSource().getConnection();
                PreparedStatement insert = connection.prepareStatement("insert into entry (text) values (?)")) {
            insert.setString(1, text);
            insert.executeUpdate();
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
    }

    public static void writeAndFail() {
        write("unfinished");
        throw new Failure();
    }

    /** The committed rows, read through a connection that txweave does not know. */
    public static List<String> rows() {
        try (Statement statement = observer.createStatement();
                ResultSet result = statement.executeQuery("select text from entry order by id")) {
            List<String> texts = new ArrayList<>();
            while (result.next()) {
                texts.add(result.getString(1));
            }
            return texts;
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
    }

    /** The labels of each physical transaction that has begun. Under REQUIRES_NEW, doubled advice shows as two. */
    public static List<String> transactions() {
        return List.copyOf(BEGUN);
    }

    /** Asserts that a call which ends in {@link #writeAndFail} ran in one transaction, with that label. */
    public static void assertRollsBackOnce(String label, Executable call) {
        List<String> before = rows();
        BEGUN.clear();
        assertThatThrownBy(call::execute).isInstanceOf(Failure.class);
        assertThat(transactions()).containsExactly(label);
        assertThat(rows()).isEqualTo(before);
    }

    /** Asserts that a call which ends in {@link #writeAndFail} ran in no transaction, so that its row stayed. */
    public static void assertNoTransaction(Executable call) {
        int before = rows().size();
        BEGUN.clear();
        assertThatThrownBy(call::execute).isInstanceOf(Failure.class);
        assertThat(transactions()).isEmpty();
        assertThat(rows()).hasSize(before + 1);
    }
}
