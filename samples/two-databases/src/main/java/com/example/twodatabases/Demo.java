package com.example.twodatabases;

import dev.txweave.Transactions;
import dev.txweave.jta.JtaTransactionManager;
import dev.txweave.weaving.Weaving;
import io.agroal.api.AgroalDataSource;
import java.nio.file.Path;
import java.sql.SQLException;

public final class Demo {

    private Demo() {}

    public static void main(String[] args) throws Exception {
        Weaving.verify("com.example.twodatabases");
        String instance = args.length > 0 ? args[0] : "demo";
        // These databases die with the process. For lasting ones, put the log on a lasting disk.
        var recovery = Narayana.startNarayana(instance, Path.of("target", "transaction-log", instance));
        var manager = JtaTransactionManager.create(com.arjuna.ats.jta.TransactionManager.transactionManager());
        Transactions.register(manager);
        try (AgroalDataSource north = XaDatabases.create(recovery, "north");
                AgroalDataSource south = XaDatabases.create(recovery, "south");
                AutoCloseable scans = Narayana::stopRecovery) {
            show(new Bank(manager.dataSource(north)), new Bank(manager.dataSource(south)));
        }
    }

    private static void show(Bank north, Bank south) throws SQLException {
        north.open("alice", 100);
        south.open("bob", 0);
        Transfers transfers = new Transfers(north, south);
        printBalances(north, south);

        System.out.println("\n1. A transfer commits in both databases");
        transfers.transfer("alice", "bob", 30);
        printBalances(north, south);

        System.out.println("\n2. The second database has no such account, so the first rolls back too");
        try {
            transfers.transfer("alice", "nobody", 30);
        } catch (TransferRefusedException refusal) {
            System.out.println("Refused: " + refusal.getMessage());
        }
        printBalances(north, south);
    }

    private static void printBalances(Bank north, Bank south) throws SQLException {
        System.out.println("North: alice " + north.balanceOf("alice") + ". South: bob " + south.balanceOf("bob") + ".");
    }
}
