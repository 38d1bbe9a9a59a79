package dev.txweave.builds;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.maven.shared.invoker.DefaultInvocationRequest;
import org.apache.maven.shared.invoker.DefaultInvoker;
import org.apache.maven.shared.invoker.InvocationRequest;
import org.apache.maven.shared.invoker.InvocationResult;
import org.apache.maven.shared.invoker.MavenInvocationException;

/** A Maven project in a folder outside the checkout, so that nothing of the checkout's set-up reaches it. */
record Project(Path folder, Jdk jdk, Path localRepository) {
    /** What the shared program leaves if an accepted order commits and a refused one keeps only its audit row. */
    static final List<String> TRANSACTIONAL_ROWS = List.of("audit accepted", "order accepted", "audit refused");

    /** Does not even compile them. */
    static final String NO_TESTS = "-Dmaven.test.skip=true";

    private static final Path PROJECTS = Path.of("src/it").toAbsolutePath();

    /** For Maven and its plugins. Woven classes run in other JVMs, which do verify them. */
    private static final String SHORT_LIVED_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
            + " -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote";

    private static final int TIMEOUT_SECONDS = 900;

    /** A folder of src/it, laid over the shared parent POM and program. */
    static Project named(String name, Path folder, Jdk jdk) throws IOException {
        Folders.copySources(PROJECTS.resolve("shared"), folder);
        Folders.copySources(PROJECTS.resolve(name), folder);
        return new Project(folder, jdk, LocalRepositories.ofThisThread());
    }

    static Project sample(String name, Path folder, Jdk jdk) throws IOException {
        Folders.copySources(Checkout.ROOT.resolve("samples").resolve(name), folder);
        return new Project(folder, jdk, LocalRepositories.ofThisThread());
    }

    Project withLocalRepository(Path other) {
        return new Project(folder, jdk, other);
    }

    /** Runs {@code mvn verify} for the JDK's own release. */
    Outcome verify(String... options) throws MavenInvocationException {
        return build("verify", options);
    }

    /** Runs the program straight after a bare {@code mvn compile}. */
    Outcome compileAndRun(String... options) throws MavenInvocationException {
        return build("compile exec:exec", options);
    }

    private Outcome build(String goals, String... options) throws MavenInvocationException {
        List<String> arguments = new ArrayList<>(List.of(options));
        arguments.add("-Dmaven.compiler.release=" + jdk.release());
        arguments.add("-Dtxweave.version=" + Checkout.VERSION);
        arguments.add("-Daspectj.version=" + System.getProperty("aspectj.version"));
        arguments.addAll(List.of(goals.split(" ")));
        return maven(arguments.toArray(String[]::new));
    }

    Outcome maven(String... arguments) throws MavenInvocationException {
        StringBuffer log = new StringBuffer();
        InvocationRequest request = new DefaultInvocationRequest()
                .setBaseDirectory(folder.toFile())
                .setJavaHome(jdk.home().toFile())
                .setLocalRepositoryDirectory(localRepository.toFile())
                .setGlobalSettingsFile(PROJECTS.resolve("settings.xml").toFile())
                .setMavenOpts(SHORT_LIVED_JVM)
                .setBatchMode(true)
                .setShowVersion(true)
                .setNoTransferProgress(true)
                .setInputStream(InputStream.nullInputStream())
                .setOutputHandler(line -> log.append(line + "\n"))
                .setErrorHandler(line -> log.append(line + "\n"))
                .addArg("-Douter.repository.url="
                        + Path.of(System.getProperty("outer.repository")).toUri())
                .addArgs(List.of(arguments));
        request.setTimeoutInSeconds(TIMEOUT_SECONDS);
        InvocationResult result = new DefaultInvoker().execute(request);
        assertThat(result.getExecutionException()).as("%s", log).isNull();
        assertThat(log).contains("Java version: " + jdk.release());
        return new Outcome(result.getExitCode(), log.toString());
    }

    Outcome run(String... command) throws IOException, InterruptedException {
        Path log = Files.createTempFile(Checkout.TARGET, "command", ".log");
        ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
        builder.environment().put("MAVEN_OPTS", SHORT_LIVED_JVM + " " + NO_TESTS);
        Process process =
                builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
        try {
            assertThat(process.waitFor(TIMEOUT_SECONDS, TimeUnit.SECONDS))
                    .as("ended in time")
                    .isTrue();
            return new Outcome(process.exitValue(), Files.readString(log));
        } finally {
            process.destroyForcibly();
        }
    }

    void edit(String file, String from, String to) throws IOException {
        String text = Files.readString(folder.resolve(file));
        assertThat(text).contains(from);
        Files.writeString(folder.resolve(file), text.replace(from, to));
    }

    /** Reads what the last run committed, and deletes it so that no later run can pass on it. */
    List<String> takeRows() throws SQLException, IOException {
        List<String> entries = new ArrayList<>();
        try (Connection connection =
                        DriverManager.getConnection("jdbc:h2:" + folder.resolve("target/journal") + ";IFEXISTS=TRUE");
                Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery("select entry from journal order by id")) {
            while (rows.next()) {
                entries.add(rows.getString(1));
            }
        }
        Files.delete(folder.resolve("target/journal.mv.db"));
        return entries;
    }
}
