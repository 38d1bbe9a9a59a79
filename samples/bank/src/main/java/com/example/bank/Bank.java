package com.example.bank;

import dev.txweave.Propagation;
import dev.txweave.Transactional;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;

/** A plain final class, made with {@code new}. Its private methods get their transactions too. */
public final class Bank {
    private final DataSource dataSource;

    public Bank(DataSource dataSource) {
        this.dataSource = dataSource;
    }

    @Transactional
    public void transfer(String from, String to, int amount) throws SQLException {
        audit(from + " asked to pay " + to + " " + amount);
        move(from, to, amount);
    }

    /** Makes the payments that can be made, in one transaction, and returns the others. */
    @Transactional
    public List<Payment> payAll(String from, List<Payment> payments) throws SQLException {
        List<Payment> refused = new ArrayList<>();
        for (Payment payment : payments) {
            try {
                payOne(from, payment);
            } catch (TransferRefusedException refusal) {
                refused.add(payment);
            }
        }
        return refused;
    }

    /** A savepoint: a failure undoes this payment alone. */
    @Transactional(propagation = Propagation.NESTED)
    private void payOne(String from, Payment payment) throws SQLException {
        move(from, payment.to(), payment.amount());
    }

    /** A transaction of its own: the row stays whatever becomes of the caller's. */
    @Transactional(propagation = Propagation.REQUIRES_NEW)
    private void audit(String entry) throws SQLException {
        update("insert into audit (entry) values (?)", entry);
    }

    /** Credits first, so that a refusal leaves something to roll back. */
    private void move(String from, String to, int amount) throws SQLException {
        if (amount <= 0) {
            throw new TransferRefusedException("the amount must be positive");
        }
        if (update("update account set balance = balance + ? where owner = ?", amount, to) == 0) {
            throw new TransferRefusedException(to + " has no account");
        }
        String debit = "update account set balance = balance - ? where owner = ? and balance >= ?";
        if (update(debit, amount, from, amount) == 0) {
            throw new TransferRefusedException(from + " cannot pay " + amount);
        }
    }

    private int update(String sql, Object... parameters) throws SQLException {
        try (Connection connection = dataSource.getConnection();
                PreparedStatement statement = connection.prepareStatement(sql)) {
            for (int i = 0; i < parameters.length; i++) {
                statement.setObject(i + 1, parameters[i]);
            }
            return statement.executeUpdate();
        }
    }
}
