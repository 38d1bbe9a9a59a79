package dev.txweave.jooq;

import dev.txweave.jooq.BatchConnection.Leg;
import java.lang.reflect.Method;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A statement that jOOQ reuses for as long as the SQL stays the same. It is prepared anew in each transaction. */
final class BatchStatement implements Proxies.Calls {
    private final BatchConnection connection;
    private final String sql;

    /** Where it was last used. */
    private Leg leg;

    private PreparedStatement statement;

    private BatchStatement(BatchConnection connection, Leg leg, String sql) throws SQLException {
        this.connection = connection;
        this.sql = sql;
        this.leg = leg;
        this.statement = preparedIn(leg);
    }

    static PreparedStatement prepare(BatchConnection connection, Leg leg, String sql) throws SQLException {
        return Proxies.of(PreparedStatement.class, new BatchStatement(connection, leg, sql));
    }

    @Override
    public @Nullable Object answer(Method method, @Nullable Object[] arguments) throws Throwable {
        String name = method.getName();
        switch (name) {
            case "executeBatch" -> {
                return connection.currentRows().send();
            }
            case "executeLargeBatch" -> {
                return Arrays.stream(connection.currentRows().send())
                        .asLongStream()
                        .toArray();
            }
            case "addBatch" -> {
                follow();
                leg.rows().add(statement);
                return null;
            }
            case "close" -> leg.statements().remove(this);
            default -> {
                if (name.startsWith("execute")) {
                    follow();
                    leg.rows().send();
                } else if (name.startsWith("set") && !bindsLaterParameter(arguments)) {
                    follow();
                }
            }
        }
        return Proxies.forward(statement, method, arguments);
    }

    /** jOOQ binds a row's values in order, so the first has found the transaction for all. */
    private static boolean bindsLaterParameter(@Nullable Object[] arguments) {
        return arguments.length > 1 && arguments[0] instanceof Integer index && index > 1;
    }

    private void follow() throws SQLException {
        Leg current = connection.currentLeg();
        statement = preparedIn(current);
        leg = current;
    }

    private PreparedStatement preparedIn(Leg target) throws SQLException {
        PreparedStatement prepared = target.statements().get(this);
        if (prepared == null) {
            prepared = target.connection().prepareStatement(sql);
            target.statements().put(this, prepared);
        }
        return prepared;
    }
}
