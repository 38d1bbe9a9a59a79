package com.example.twodatabases;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.txweave.Registration;
import dev.txweave.Transactions;
import dev.txweave.jta.JtaTransactionManager;
import dev.txweave.weaving.Weaving;
import io.agroal.api.AgroalDataSource;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.UUID;
import org.jboss.tm.XAResourceRecoveryRegistry;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class TransfersTest {
    private static final XAResourceRecoveryRegistry RECOVERY =
            Narayana.startNarayana("test", Path.of("target", "transaction-log", "test"));

    private final JtaTransactionManager manager =
            JtaTransactionManager.create(com.arjuna.ats.jta.TransactionManager.transactionManager());
    private final Registration registration = Transactions.override(manager);
    private AgroalDataSource north;
    private AgroalDataSource south;
    private Transfers transfers;

    @BeforeEach
    void openAccounts() throws SQLException {
        north = XaDatabases.create(RECOVERY, "north" + UUID.randomUUID());
        south = XaDatabases.create(RECOVERY, "south" + UUID.randomUUID());
        new Bank(north).open("alice", 100);
        new Bank(south).open("bob", 0);
        transfers = new Transfers(new Bank(manager.dataSource(north)), new Bank(manager.dataSource(south)));
    }

    @AfterEach
    void close() {
        registration.close();
        north.close();
        south.close();
    }

    @AfterAll
    static void stopRecovery() {
        Narayana.stopRecovery();
    }

    @Test
    void everyAnnotatedMethodIsWoven() {
        assertEquals(1, Weaving.verify("com.example.twodatabases").size());
    }

    @Test
    void aTransferCommitsInBothDatabases() throws SQLException {
        transfers.transfer("alice", "bob", 30);

        assertBalances(70, 30);
    }

    @Test
    void aRefusalInTheSecondDatabaseRollsBackTheFirst() throws SQLException {
        assertThrows(TransferRefusedException.class, () -> transfers.transfer("alice", "nobody", 30));

        assertBalances(100, 0);
    }

    private void assertBalances(int alice, int bob) throws SQLException {
        assertEquals(alice, new Bank(north).balanceOf("alice"));
        assertEquals(bob, new Bank(south).balanceOf("bob"));
    }
}
