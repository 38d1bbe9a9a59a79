package com.example.bank;

import dev.txweave.Transactions;
import dev.txweave.jdbc.JdbcTransactionManager;
import dev.txweave.weaving.Weaving;
import java.sql.SQLException;
import java.util.List;
import org.h2.jdbcx.JdbcConnectionPool;

public final class Demo {

    private Demo() {}

    public static void main(String[] args) throws SQLException {
        System.out.println("Woven methods");
        Weaving.verify("com.example.bank").forEach(method -> System.out.println("  " + method.definition()));

        JdbcConnectionPool pool = JdbcConnectionPool.create("jdbc:h2:mem:bank", "sa", "");
        JdbcTransactionManager manager = JdbcTransactionManager.builder(pool)
                .refuseWritesOutsideScopes(true)
                .build();
        Transactions.register(manager);
        Books books = new Books(pool);
        Bank bank = new Bank(manager.dataSource());
        System.out.println("\nBalances: " + books.balances());

        System.out.println("\n1. A transfer commits");
        bank.transfer("alice", "bob", 30);
        System.out.println("Balances: " + books.balances());

        System.out.println("\n2. A transfer rolls back, and its REQUIRES_NEW audit row stays");
        try {
            bank.transfer("alice", "bob", 500);
        } catch (TransferRefusedException refusal) {
            System.out.println("Refused: " + refusal.getMessage());
        }
        System.out.println("Balances: " + books.balances());
        System.out.println("Audit: " + books.auditTrail());

        System.out.println("\n3. One NESTED item of a batch fails, and the rest commit");
        List<Payment> batch = List.of(new Payment("bob", 10), new Payment("carol", 900), new Payment("carol", 20));
        System.out.println("Refused: " + bank.payAll("alice", batch));
        System.out.println("Balances: " + books.balances());

        pool.dispose();
    }
}
