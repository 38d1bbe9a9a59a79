package com.example.twodatabases;

import dev.txweave.Transactional;
import java.sql.SQLException;

public final class Transfers {
    private final Bank payers;
    private final Bank payees;

    public Transfers(Bank payers, Bank payees) {
        this.payers = payers;
        this.payees = payees;
    }

    /** Both databases commit, or neither does. */
    @Transactional(timeout = 10)
    public void transfer(String from, String to, int amount) throws SQLException {
        if (amount <= 0) {
            throw new TransferRefusedException("the amount must be positive");
        }
        payers.add(from, -amount);
        payees.add(to, amount);
    }
}
