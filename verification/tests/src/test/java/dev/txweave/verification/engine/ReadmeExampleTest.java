package dev.txweave.verification.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.Registration;
import dev.txweave.Transactional;
import dev.txweave.Transactions;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import javax.sql.DataSource;
import org.h2.jdbcx.JdbcDataSource;
import org.junit.jupiter.api.Test;

class ReadmeExampleTest {
    private static final String URL = "jdbc:h2:mem:readme";

    // docs:begin readme
    record Bank(DataSource dataSource) {
        @Transactional // both updates commit, or neither does
        void payRent() throws SQLException {
            try (Connection connection = dataSource.getConnection();
                    Statement sql = connection.createStatement()) {
                sql.executeUpdate("update account set balance = balance + 70 where owner = 'landlord'");
                sql.executeUpdate("update account set balance = balance - 70 where owner = 'tenant'");
            }
        }
    }
    // docs:end

    @Test
    void aPaymentThatCannotBeMadeLeavesNothingBehind() throws SQLException {
        JdbcDataSource pool = new JdbcDataSource();
        pool.setURL(URL);
        // docs:begin readme-set-up
        JdbcTransactionManager manager = JdbcTransactionManager.builder(pool) // any DataSource
                .refuseWritesOutsideScopes(true) // recommended: a write with no transaction fails
                .build();
        Registration registration = Transactions.register(manager);
        Bank bank = new Bank(manager.dataSource()); // your code uses this one, not the pool
        // docs:end
        try (registration;
                Connection observer = DriverManager.getConnection(URL);
                Statement sql = observer.createStatement()) {
            sql.execute("create table account (owner varchar(20), balance int check (balance >= 0))");
            sql.execute("insert into account values ('landlord', 0), ('tenant', 100)");

            bank.payRent();
            assertThatThrownBy(bank::payRent).isInstanceOf(SQLException.class);

            ResultSet balances = sql.executeQuery("select listagg(balance) within group (order by owner) from account");
            assertThat(balances.next()).isTrue();
            assertThat(balances.getString(1)).isEqualTo("70,30");
        }
    }
}
