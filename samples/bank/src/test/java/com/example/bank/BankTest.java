package com.example.bank;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.txweave.Registration;
import dev.txweave.Transactions;
import dev.txweave.jdbc.JdbcTransactionManager;
import dev.txweave.weaving.Weaving;
import java.sql.SQLException;
import java.util.List;
import java.util.UUID;
import org.h2.jdbcx.JdbcConnectionPool;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BankTest {
    private JdbcConnectionPool pool;
    private Registration registration;
    private Books books;
    private Bank bank;

    @BeforeEach
    void openBank() throws SQLException {
        pool = JdbcConnectionPool.create("jdbc:h2:mem:" + UUID.randomUUID(), "sa", "");
        JdbcTransactionManager manager = JdbcTransactionManager.builder(pool)
                .refuseWritesOutsideScopes(true)
                .build();
        registration = Transactions.override(manager);
        books = new Books(pool);
        bank = new Bank(manager.dataSource());
    }

    @AfterEach
    void closeBank() {
        registration.close();
        pool.dispose();
    }

    @Test
    void everyAnnotatedMethodIsWoven() {
        assertEquals(4, Weaving.verify("com.example.bank").size());
    }

    @Test
    void transferCommits() throws SQLException {
        bank.transfer("alice", "bob", 30);

        assertEquals(List.of("alice=70", "bob=30", "carol=0"), books.balances());
    }

    @Test
    void refusedTransferRollsBackItsCredit() throws SQLException {
        assertThrows(TransferRefusedException.class, () -> bank.transfer("alice", "bob", 500));

        assertEquals(List.of("alice=100", "bob=0", "carol=0"), books.balances());
    }

    @Test
    void auditRowSurvivesTheRollback() throws SQLException {
        assertThrows(TransferRefusedException.class, () -> bank.transfer("alice", "bob", 500));

        assertEquals(List.of("alice asked to pay bob 500"), books.auditTrail());
    }

    @Test
    void batchCommitsAllButTheFailedItem() throws SQLException {
        Payment tooLarge = new Payment("carol", 900);

        List<Payment> refused =
                bank.payAll("alice", List.of(new Payment("bob", 10), tooLarge, new Payment("carol", 20)));

        assertEquals(List.of(tooLarge), refused);
        assertEquals(List.of("alice=70", "bob=10", "carol=20"), books.balances());
    }
}
