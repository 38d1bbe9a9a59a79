package dev.txweave.r2dbc;

import io.r2dbc.spi.Result;
import io.r2dbc.spi.Statement;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import reactor.core.publisher.Flux;

/**
 * A driver's statement, which runs through its connection's guard. Drivers read the bindings when a run gets its turn,
 * so a statement that is changed after {@code execute()} goes on as a copy.
 */
final class GuardedStatement implements Statement {
    private enum Option {
        FETCH_SIZE,
        GENERATED_VALUES
    }

    private final Guard guard;
    private final String sql;

    /** What makes a copy: the options, and the latest bindings by their index or name. */
    private final Map<Object, Consumer<Statement>> settings = new LinkedHashMap<>();

    private Statement delegate;
    private int fetchSize;
    private boolean several;
    private boolean executed;

    GuardedStatement(Guard guard, String sql) {
        this.guard = guard;
        this.sql = sql;
        delegate = guard.delegate().createStatement(sql);
    }

    /** The driver is called at once, as it would be without the guard: it checks the bindings, and sends nothing. */
    @Override
    public Flux<Result> execute() {
        Command command =
                new Command(List.of(sql), fetchSize != 0, settings.containsKey(Option.GENERATED_VALUES), several);
        Flux<Result> results = guard.execute(delegate.execute(), command);
        executed = true;
        return results;
    }

    private Statement changeable() {
        if (executed) {
            Statement copy = guard.delegate().createStatement(sql);
            settings.values().forEach(setting -> setting.accept(copy));
            delegate = copy;
            several = false;
            executed = false;
        }
        return delegate;
    }

    private Statement set(Object key, Consumer<Statement> setting) {
        setting.accept(changeable());
        // An index and a name can mean one parameter, so the order counts.
        settings.remove(key);
        settings.put(key, setting);
        return this;
    }

    @Override
    public Statement add() {
        changeable().add();
        settings.keySet().removeIf(key -> !(key instanceof Option));
        several = true;
        return this;
    }

    @Override
    public Statement bind(int index, Object value) {
        return set(index, statement -> statement.bind(index, value));
    }

    @Override
    public Statement bind(String name, Object value) {
        return set(name, statement -> statement.bind(name, value));
    }

    @Override
    public Statement bindNull(int index, Class<?> type) {
        return set(index, statement -> statement.bindNull(index, type));
    }

    @Override
    public Statement bindNull(String name, Class<?> type) {
        return set(name, statement -> statement.bindNull(name, type));
    }

    @Override
    public Statement returnGeneratedValues(String... columns) {
        return set(Option.GENERATED_VALUES, statement -> statement.returnGeneratedValues(columns));
    }

    @Override
    public Statement fetchSize(int rows) {
        set(Option.FETCH_SIZE, statement -> statement.fetchSize(rows));
        fetchSize = rows;
        return this;
    }

    @Override
    public String toString() {
        return delegate.toString();
    }
}
