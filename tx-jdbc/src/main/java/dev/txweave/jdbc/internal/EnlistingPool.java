package dev.txweave.jdbc.internal;

import javax.sql.DataSource;

/**
 * A pool whose connections come with a transaction that a coordinator has begun and will end. They get every guard,
 * but a session never begins, commits, rolls back or discards one.
 */
public interface EnlistingPool extends DataSource {}
