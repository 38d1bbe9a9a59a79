package dev.txweave.builds;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/**
 * Installs the library from one clone of the last commit, and installs and deploys the whole of another. The clones'
 * tests are the outer build's, so are skipped. These tests share a local repository, so they take turns.
 */
@Tag("matrix")
@Execution(ExecutionMode.SAME_THREAD)
class ReleaseIT {
    private static final Path LOCAL_REPOSITORY = Checkout.TARGET.resolve("release-repository");
    private static final Path LOCAL_TXWEAVE = LOCAL_REPOSITORY.resolve("dev/txweave");
    private static final String BOM = """
            <dependencyManagement><dependencies><dependency>
              <groupId>dev.txweave</groupId><artifactId>tx-bom</artifactId><version>${txweave.version}</version>
              <type>pom</type><scope>import</scope>
            </dependency></dependencies></dependencyManagement>
            """;

    @TempDir
    static Path releases;

    private static Project checkout;
    private static Path installed;
    private static Path installedByDeploy;
    private static Path deployed;

    @TempDir
    Path folder;

    @BeforeAll
    static void installAndDeploy() throws Exception {
        installed = releases.resolve("installed");
        installedByDeploy = releases.resolve("installed by deploy");
        deployed = releases.resolve("deployed");

        checkout = cloneInto("first");
        String library = ":tx-bom,:" + String.join(",:", Checkout.shippedModules(checkout.folder()));
        build(checkout, "install", "-pl", library, "-am");
        Folders.copySources(LOCAL_TXWEAVE, installed.resolve("dev/txweave"));

        build(
                cloneInto("second clone"),
                "deploy",
                "-Duser.timezone=Pacific/Auckland",
                "-DaltDeploymentRepository=release::" + deployed.toUri());
        assertThat(LOCAL_REPOSITORY.resolve("com/example"))
                .as("installed samples")
                .doesNotExist();
        Folders.copySources(LOCAL_TXWEAVE, installedByDeploy.resolve("dev/txweave"));
    }

    @Test
    void onlyTheLibraryIsShippedAndEachJarHasSourcesAndJavadoc() throws Exception {
        List<String> expected = new ArrayList<>(List.of(fileOf("txweave", ".pom"), fileOf("tx-bom", ".pom")));
        for (String module : Checkout.shippedModules(checkout.folder())) {
            Stream.of(".pom", ".jar", "-sources.jar", "-javadoc.jar").forEach(end -> expected.add(fileOf(module, end)));
        }

        assertThat(checksums(installed).keySet()).containsExactlyInAnyOrderElementsOf(expected);
        assertThat(checksums(installedByDeploy).keySet()).containsExactlyInAnyOrderElementsOf(expected);
        assertThat(checksums(deployed).keySet()).containsExactlyInAnyOrderElementsOf(expected);
    }

    @Test
    void twoBuildsGiveTheSameBytes() throws Exception {
        assertThat(checksums(deployed)).isNotEmpty().containsExactlyEntriesOf(checksums(installed));
    }

    @Test
    void theAspectsAreInTheirSourcesAndJavadocJars() throws Exception {
        assertThat(entriesOf(fileOf("tx-aspects", "-sources.jar")))
                .contains("dev/txweave/aspects/TransactionAspect.aj");
        assertThat(entriesOf(fileOf("tx-aspects", "-javadoc.jar")))
                .anyMatch(name -> name.endsWith("/TransactionAspect.html"))
                .anyMatch(name -> name.endsWith("/NameRulesAspect.html"));
    }

    @Test
    void aSampleRunsFromWhatWasInstalled() throws Exception {
        Project bank = sampleWithoutTxweave("bank");
        Folders.copySources(installed, LOCAL_REPOSITORY);

        assertBankRuns(bank.maven("package", "-Pdemo"));
    }

    @Test
    void aSampleRunsFromWhatWasDeployed() throws Exception {
        assertBankRuns(sampleWithoutTxweave("bank").maven("package", "-Pdemo", fromTheRelease()));

        assertCameFromTheRelease(".jar", "tx-core");
    }

    @Test
    void theStarterAndTxJavacRunFromWhatWasDeployedThroughTheBom() throws Exception {
        Project shop = sampleWithoutTxweave("spring-boot");
        shop.edit("pom.xml", "<version>${txweave.version}</version>", "");
        shop.edit("pom.xml", "</project>", BOM + "</project>");

        shop.maven("verify", fromTheRelease()).passedItsTests();

        assertCameFromTheRelease(".pom", "tx-bom");
        assertCameFromTheRelease(".jar", "tx-spring-boot-starter", "tx-javac");
    }

    @Test
    void coroutinesThatTxJavacWeavesRunFromWhatWasDeployedThroughTheBom() throws Exception {
        Folders.delete(LOCAL_TXWEAVE);
        Project project = Project.named("coroutines", folder, Jdk.DEFAULT).withLocalRepository(LOCAL_REPOSITORY);

        project.compileAndRun(TxJavacIT.TX_JAVAC, fromTheRelease()).succeeded();

        assertThat(project.takeRows()).isEqualTo(Project.TRANSACTIONAL_ROWS);
        assertCameFromTheRelease(".pom", "tx-bom");
        assertCameFromTheRelease(".jar", "tx-kotlin", "tx-r2dbc", "tx-javac");
    }

    @Test
    void theApiComparisonAllowsAnAddedMethodAndCatchesARemovedOne() throws Exception {
        String file = "tx-core/src/main/java/dev/txweave/Transactions.java";
        String header = "public final class Transactions {";
        String withMethod = header + " public static void promised() {}";
        checkout.edit(file, header, withMethod);
        checkout.run(".ci/compare-api", "HEAD", "tx-core").succeeded();

        checkout.run(
                        "git",
                        "-c",
                        "user.name=test",
                        "-c",
                        "user.email=test@example.com",
                        "commit",
                        "--no-gpg-sign",
                        "-am",
                        "Promise")
                .succeeded();
        checkout.edit(file, withMethod, header);

        assertThat(checkout.run(".ci/compare-api", "HEAD", "tx-core").failed().log())
                .contains("dev.txweave.Transactions.promised():METHOD_REMOVED");
    }

    private static Project cloneInto(String name) throws Exception {
        Folders.delete(LOCAL_TXWEAVE);
        Files.createDirectories(LOCAL_REPOSITORY);
        Project clone = new Project(Files.createDirectory(releases.resolve(name)), Jdk.DEFAULT, LOCAL_REPOSITORY);
        clone.run("git", "clone", Checkout.ROOT.toString(), ".").succeeded();
        return clone;
    }

    private static void build(Project clone, String... goalAndOptions) throws Exception {
        List<String> arguments = new ArrayList<>(List.of(goalAndOptions));
        arguments.addAll(List.of("-Dquick", Project.NO_TESTS, "-DadditionalJOption=-J-XX:TieredStopAtLevel=1"));
        String log = clone.maven(arguments.toArray(String[]::new)).succeeded().log();
        // A jar of tests is skipped with them here, but a real release would ship it.
        assertThat(log).doesNotContain(":test-jar");
    }

    private Project sampleWithoutTxweave(String name) throws IOException {
        Folders.delete(LOCAL_TXWEAVE);
        Folders.copySources(checkout.folder().resolve("samples/" + name), folder);
        return new Project(folder, Jdk.DEFAULT, LOCAL_REPOSITORY);
    }

    private static String fromTheRelease() {
        return "-Drelease.repository.url=" + deployed.toUri();
    }

    private static void assertCameFromTheRelease(String end, String... modules) {
        for (String module : modules) {
            assertThat(LOCAL_REPOSITORY.resolve(fileOf(module, end)).resolveSibling("_remote.repositories"))
                    .content()
                    .contains(end + ">release=");
        }
    }

    private static void assertBankRuns(Outcome demo) {
        assertThat(demo.succeeded().log()).contains("Balances: [alice=40, bob=40, carol=20]");
    }

    private static String fileOf(String module, String end) {
        return "dev/txweave/%1$s/%2$s/%1$s-%2$s%3$s".formatted(module, Checkout.VERSION, end);
    }

    private static List<String> entriesOf(String jar) throws IOException {
        try (ZipFile zip = new ZipFile(deployed.resolve(jar).toFile())) {
            return zip.stream().map(ZipEntry::getName).toList();
        }
    }

    private static Map<String, String> checksums(Path repository) throws Exception {
        Map<String, String> checksums = new TreeMap<>();
        for (Path file : Folders.filesIn(repository)) {
            String name = file.toString().replace(File.separatorChar, '/');
            if (name.endsWith(".jar") || name.endsWith(".pom")) {
                byte[] digest =
                        MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(repository.resolve(file)));
                checksums.put(name, HexFormat.of().formatHex(digest));
            }
        }
        return checksums;
    }
}
