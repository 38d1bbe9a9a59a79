package dev.txweave.spring.internal.backend;

import org.springframework.jdbc.datasource.ConnectionHolder;

/** Where Spring's libraries find a transaction's connection. Another manager on the same pool joins through it. */
final class TransactionHolder extends ConnectionHolder {
    final SpringTransaction transaction;

    TransactionHolder(SpringTransaction transaction) {
        super(transaction::connection);
        this.transaction = transaction;
        setSynchronizedWithTransaction(true);
        setTransactionActive(true);
    }
}
