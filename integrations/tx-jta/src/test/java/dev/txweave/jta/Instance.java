package dev.txweave.jta;

import dev.txweave.TransactionException;
import dev.txweave.Transactions;
import dev.txweave.jta.H2XaTest.Copier;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import javax.sql.DataSource;
import org.jboss.tm.XAResourceRecoveryRegistry;

/** One instance of an application that follows the manual, in a JVM of its own. */
final class Instance implements AutoCloseable {
    private static final String READY = "ready";

    private final Process process;

    /** The instance writes to the databases in the order of their URLs. */
    Instance(String name, Path folder, String firstUrl, String secondUrl) throws IOException {
        process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-Xmx96m",
                        "-DRecoveryEnvironmentBean.periodicRecoveryPeriod=1",
                        "-DRecoveryEnvironmentBean.recoveryBackoffPeriod=1",
                        "-DJTAEnvironmentBean.orphanSafetyInterval=500",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Instance.class.getName(),
                        name,
                        folder.resolve(name).toString(),
                        firstUrl,
                        secondUrl)
                .directory(folder.toFile())
                .redirectError(ProcessBuilder.Redirect.appendTo(
                        folder.resolve(name + ".txt").toFile()))
                .start();
    }

    void awaitReady() throws IOException {
        if (!READY.equals(process.inputReader().readLine())) {
            throw new IOException("The instance did not start. See its log in the test's folder.");
        }
    }

    /** Returns what the caller was told, or null if the JVM died first. */
    String save(String note) throws IOException {
        process.outputWriter().append(note).append('\n').flush();
        return process.inputReader().readLine();
    }

    /** Kills the JVM, which runs no more code. */
    void halt() {
        process.toHandle().destroyForcibly();
        process.onExit().join();
    }

    @Override
    public void close() {
        halt();
    }

    public static void main(String[] arguments) throws Exception {
        PrintStream answers = System.out;
        System.setOut(System.err);
        XAResourceRecoveryRegistry recovery = Recipe.startNarayana(arguments[0], Path.of(arguments[1]));
        var manager = JtaTransactionManager.create(com.arjuna.ats.jta.TransactionManager.transactionManager());
        Transactions.register(manager);
        Copier copier = new Copier(
                manager.dataSource(pool(recovery, arguments[2])), manager.dataSource(pool(recovery, arguments[3])));
        answers.println(READY);
        var notes = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String note; (note = notes.readLine()) != null; ) {
            try {
                copier.save(note);
                answers.println("committed");
            } catch (TransactionException failure) {
                answers.println(failure.getClass().getSimpleName());
            }
        }
        // The parent is gone.
        System.exit(0);
    }

    private static DataSource pool(XAResourceRecoveryRegistry recovery, String url) throws Exception {
        return url.startsWith("jdbc:postgresql:")
                ? Recipe.xaPool(recovery, org.postgresql.xa.PGXADataSource.class, url)
                : Recipe.xaPool(recovery, org.mariadb.jdbc.MariaDbDataSource.class, url);
    }
}
