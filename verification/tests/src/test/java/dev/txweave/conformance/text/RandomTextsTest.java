package dev.txweave.conformance.text;

import static dev.txweave.conformance.rig.Database.DERBY;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.HSQLDB;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Database.RENAMED_POSTGRESQL;
import static dev.txweave.conformance.rig.Database.SQLITE;
import static dev.txweave.conformance.rig.Pairing.PGBOUNCER;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.conformance.rig.Database;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Timeout;

/** The database is the oracle: each random text runs on the bare pool, and then through the guard. */
@Timeout(value = 1, unit = TimeUnit.HOURS)
class RandomTextsTest {
    private static final int TEXTS = Integer.getInteger("texts.count", 200);
    private static final long SEED = Long.getLong("texts.seed", 1);

    @On(
            value = {H2, POSTGRESQL, MARIADB, SQLITE, HSQLDB, RENAMED_POSTGRESQL, DERBY},
            pooling = POOL,
            except = PGBOUNCER)
    void theGuardRefusesExactlyTheTextsThatEndTheTransaction(Rig rig) throws Exception {
        Trial.allowSeveralStatements(rig);
        compare(rig);
    }

    /** Here the server splits the text, not the driver. */
    @On(value = POSTGRESQL, pooling = POOL, except = PGBOUNCER)
    void theSameHoldsInPostgresSimpleProtocol(Rig rig) throws Exception {
        rig.reopen("preferQueryMode=simple");
        compare(rig);
    }

    private static void compare(Rig rig) throws Exception {
        Grammar grammar;
        boolean oldH2;
        try (Connection connection = rig.pool().getConnection()) {
            DatabaseMetaData server = connection.getMetaData();
            grammar = new Grammar(server.getDatabaseProductName());
            oldH2 = rig.database == Database.H2
                    && server.getDatabaseProductVersion().startsWith("2.2.");
        }
        Texts texts = new Texts(grammar, new Random(SEED));
        List<String> misjudged = new ArrayList<>();
        int ending = 0;
        int harmless = 0;
        for (int i = 0; i < TEXTS && misjudged.size() < 10; i++) {
            String setting = texts.setting();
            String text = texts.next();
            List<String> drops = text.contains("create") || text.contains("declare") ? grammar.drops : List.of();

            runOutside(rig, List.of(setting));
            Trial bare = Trial.onBarePool(rig, text);
            runOutside(rig, drops);
            runOutside(rig, List.of(setting));
            Trial guarded = Trial.inWovenMethod(rig, text);
            runOutside(rig, drops);

            String fault = fault(bare, guarded);
            // H2 2.2 does not commit at DDL that follows another statement. The guard goes by later versions.
            if (fault != null && !(oldH2 && fault.equals("Warned of") && text.contains(";"))) {
                misjudged.add(fault + " after " + setting + ": "
                        + text.replace("\r", "<CR>").replace("\n", "<LF>"));
            }
            ending += bare.ended() ? 1 : 0;
            harmless += !bare.ended() && bare.error() == null ? 1 : 0;
        }
        assertThat(String.join("\n", misjudged)).as("seed %d", SEED).isEmpty();
        assertThat(ending).as("texts that end the transaction").isGreaterThan(TEXTS / 20);
        assertThat(harmless).as("texts that run and are harmless").isGreaterThan(TEXTS / 20);
    }

    /** A text that fails before it has ended anything may be refused or not. */
    private static String fault(Trial bare, Trial guarded) {
        boolean harmless = !bare.ended() && bare.error() == null;
        if (guarded.refused()) {
            return harmless ? "Failure" : guarded.ended() ? "Failure too late" : null;
        }
        if (guarded.warned()) {
            return harmless ? "Warned of" : bare.kept().contains("late") ? "Let through after DDL" : null;
        }
        if (bare.ended() || guarded.ended()) {
            return "Let through";
        }
        return harmless && guarded.error() != null ? "Failed with " + guarded.error() : null;
    }

    /** A drop may find nothing to drop. */
    private static void runOutside(Rig rig, List<String> statements) throws SQLException {
        try (Connection connection = rig.pool().getConnection()) {
            for (String sql : statements) {
                SQLException error = Trial.run(rig, connection, sql);
                if (error != null && !sql.startsWith("drop")) {
                    throw error;
                }
            }
        }
    }
}
