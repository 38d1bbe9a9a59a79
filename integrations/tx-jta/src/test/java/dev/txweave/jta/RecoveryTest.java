package dev.txweave.jta;

import static dev.txweave.fixture.Scopes.required;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.Transactions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.h2.jdbcx.JdbcDataSource;
import org.jboss.tm.XAResourceRecoveryRegistry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class RecoveryTest {
    private static final String PREPARED = "both are prepared";
    private static final String IN_DOUBT = "SELECT TRANSACTION_NAME FROM INFORMATION_SCHEMA.IN_DOUBT";

    @TempDir
    Path folder;

    @Test
    @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void recoveryCommitsWhatAKilledProcessHadPrepared() throws Exception {
        Process writer = start("write");
        try {
            assertThat(writer.inputReader().lines().anyMatch(PREPARED::equals)).isTrue();
        } finally {
            writer.destroyForcibly().waitFor();
        }
        for (String url : urls(folder)) {
            assertThat(XaDatabase.column(url, IN_DOUBT)).hasSize(1);
            assertThat(XaDatabase.column(url, "SELECT id FROM jta_note")).isEmpty();
        }

        Process recovery = start("recover");
        try {
            List<String> output = recovery.inputReader().lines().toList();
            assertThat(recovery.waitFor()).as("%s", output).isZero();
        } finally {
            recovery.destroyForcibly();
        }
        for (String url : urls(folder)) {
            assertThat(XaDatabase.column(url, IN_DOUBT)).isEmpty();
            assertThat(XaDatabase.column(url, "SELECT id FROM jta_note")).containsExactly("a");
        }
    }

    private Process start(String job) throws IOException {
        return new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-DRecoveryEnvironmentBean.periodicRecoveryPeriod=1",
                        "-DRecoveryEnvironmentBean.recoveryBackoffPeriod=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        RecoveryTest.class.getName(),
                        job,
                        folder.toString())
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
    }

    private static List<String> urls(Path folder) {
        return List.of("jdbc:h2:" + folder.resolve("first"), "jdbc:h2:" + folder.resolve("second"));
    }

    /** The child process. */
    public static void main(String[] arguments) throws Exception {
        List<String> urls = urls(Path.of(arguments[1]));
        XAResourceRecoveryRegistry recovery = Recipe.startNarayana("only", Path.of(arguments[1], "log"));
        if (arguments[0].equals("write")) {
            writeUntilKilled(urls.get(0), urls.get(1));
        } else {
            for (String url : urls) {
                Recipe.xaPool(recovery, JdbcDataSource.class, url);
            }
            for (String url : urls) {
                while (!XaDatabase.column(url, IN_DOUBT).isEmpty()) {
                    Thread.sleep(50);
                }
            }
        }
        System.exit(0);
    }

    private static void writeUntilKilled(String firstUrl, String secondUrl) throws Exception {
        JtaTransactionManager manager = JtaTransactionManager.create(Narayana.COORDINATOR);
        Transactions.register(manager);
        XaDatabase first = new XaDatabase(manager, FaultyH2.class, firstUrl);
        XaDatabase second = new XaDatabase(manager, FaultyH2.class, secondUrl);
        FaultyH2.before(firstUrl, "commit", (real, xid) -> {
            System.out.println(PREPARED);
            // Ends with the parent, should that fail to kill this process.
            System.in.read();
            Runtime.getRuntime().halt(1);
        });
        required(() -> {
            first.write("a");
            second.write("a");
        });
    }
}
