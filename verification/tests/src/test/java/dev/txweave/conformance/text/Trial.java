package dev.txweave.conformance.text;

import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Warnings;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.Scopes;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;

/**
 * What became of a transaction that inserted a row, ran a text and was rolled back.
 *
 * @param error what the text threw, or null
 * @param undone whether the text rolled the row back
 * @param kept the rows that were committed
 */
record Trial(SQLException error, boolean undone, List<String> kept, boolean warned) {

    static Trial onBarePool(Rig rig, String text) throws SQLException {
        SQLException error;
        boolean undone;
        try (Connection connection = rig.pool().getConnection();
                Statement statement = connection.createStatement()) {
            connection.setAutoCommit(false);
            statement.execute("INSERT INTO item VALUES ('early')");
            error = run(rig, connection, text);
            undone = !connection.isClosed() && isUndone(statement);
            if (!connection.isClosed()) {
                // The text may have turned auto-commit on or, on SQLite, left the driver without its transaction.
                connection.setAutoCommit(false);
                if (rig.database.name().equals("SQLITE")) {
                    run(rig, connection, "BEGIN");
                }
                connection.rollback();
            }
        }
        return new Trial(error, undone, takeRows(rig), false);
    }

    static Trial inWovenMethod(Rig rig, String text) throws Exception {
        SQLException[] error = new SQLException[1];
        Warnings.take();
        try {
            Scopes.required(() -> {
                rig.insert("early");
                error[0] = run(rig, rig.connection(), text);
                throw new Failure();
            });
        } catch (Failure expected) {
            // The rollback is the point.
        }
        boolean warned = Warnings.take().stream().anyMatch(warning -> warning.contains("runs DDL"));
        return new Trial(error[0], false, takeRows(rig), warned);
    }

    /** Lets one call run several statements, where the driver has to be told. */
    static void allowSeveralStatements(Rig rig) throws SQLException {
        if (rig.schema.url().matches("jdbc:(mariadb|mysql):.*")) {
            rig.reopen("allowMultiQueries=true");
        }
    }

    static SQLException run(Rig rig, Connection connection, String text) {
        try (Statement statement = connection.createStatement()) {
            if (rig.database.name().equals("SQLITE")) {
                // Only this call runs more than the first statement.
                statement.executeUpdate(text);
            } else {
                boolean rows = statement.execute(text);
                while (rows || statement.getUpdateCount() != -1) {
                    rows = statement.getMoreResults();
                }
            }
            return null;
        } catch (SQLException error) {
            return error;
        } catch (IndexOutOfBoundsException driverStumbled) {
            return new SQLException(driverStumbled);
        }
    }

    private static boolean isUndone(Statement statement) {
        try (ResultSet row = statement.executeQuery("SELECT id FROM item WHERE id = 'early'")) {
            return !row.next();
        } catch (SQLException aborted) {
            return false;
        }
    }

    private static List<String> takeRows(Rig rig) throws SQLException {
        List<String> rows = rig.rows();
        if (!rows.isEmpty()) {
            rig.schema.execute("DELETE FROM item");
        }
        return rows;
    }

    boolean ended() {
        return undone || !kept.isEmpty();
    }

    boolean refused() {
        return error != null
                && "2D000".equals(error.getSQLState())
                && error.getClass().getName().startsWith("java.");
    }
}
