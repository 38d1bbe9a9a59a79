package dev.txweave.r2dbc;

import io.r2dbc.spi.Result;
import io.r2dbc.spi.Statement;
import java.util.List;
import reactor.core.publisher.Flux;

/** A driver's statement, which runs through its connection's guard. */
final class GuardedStatement implements Statement {
    private final Guard guard;
    private final Statement delegate;
    private final String sql;
    private int fetchSize;
    private boolean returnsValues;
    private boolean several;

    GuardedStatement(Guard guard, Statement delegate, String sql) {
        this.guard = guard;
        this.delegate = delegate;
        this.sql = sql;
    }

    /** The driver is called at once, as it would be without the guard: it checks the bindings, and sends nothing. */
    @Override
    public Flux<Result> execute() {
        return guard.execute(delegate.execute(), new Command(List.of(sql), fetchSize != 0, returnsValues, several));
    }

    @Override
    public Statement add() {
        delegate.add();
        several = true;
        return this;
    }

    @Override
    public Statement bind(int index, Object value) {
        delegate.bind(index, value);
        return this;
    }

    @Override
    public Statement bind(String name, Object value) {
        delegate.bind(name, value);
        return this;
    }

    @Override
    public Statement bindNull(int index, Class<?> type) {
        delegate.bindNull(index, type);
        return this;
    }

    @Override
    public Statement bindNull(String name, Class<?> type) {
        delegate.bindNull(name, type);
        return this;
    }

    @Override
    public Statement returnGeneratedValues(String... columns) {
        delegate.returnGeneratedValues(columns);
        returnsValues = true;
        return this;
    }

    @Override
    public Statement fetchSize(int rows) {
        delegate.fetchSize(rows);
        fetchSize = rows;
        return this;
    }

    @Override
    public String toString() {
        return delegate.toString();
    }
}
