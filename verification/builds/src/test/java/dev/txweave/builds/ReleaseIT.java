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

/** Installs one clone of the last commit and deploys another. The clones' tests are the outer build's, so are skipped. */
@Tag("matrix")
class ReleaseIT {
    private static final Path LOCAL_REPOSITORY = Checkout.TARGET.resolve("release-repository");
    private static final Path LOCAL_TXWEAVE = LOCAL_REPOSITORY.resolve("dev/txweave");

    @TempDir
    static Path releases;

    private static Project checkout;
    private static Path installed;
    private static Path deployed;

    @TempDir
    Path folder;

    @BeforeAll
    static void installAndDeploy() throws Exception {
        installed = releases.resolve("installed");
        deployed = releases.resolve("deployed");

        checkout = cloneInto("first");
        checkout.maven("install", "-Dquick", "-DskipTests").succeeded();
        assertThat(LOCAL_REPOSITORY.resolve("com/example"))
                .as("installed samples")
                .doesNotExist();
        Folders.copySources(LOCAL_TXWEAVE, installed.resolve("dev/txweave"));

        cloneInto("second clone")
                .maven(
                        "deploy",
                        "-Dquick",
                        "-DskipTests",
                        "-Duser.timezone=Pacific/Auckland",
                        "-DaltDeploymentRepository=release::" + deployed.toUri())
                .succeeded();
    }

    @Test
    void onlyTheLibraryIsShippedAndEachJarHasSourcesAndJavadoc() throws Exception {
        List<String> expected = new ArrayList<>(List.of(fileOf("txweave", ".pom"), fileOf("tx-bom", ".pom")));
        for (String module : Checkout.shippedModules(checkout.folder())) {
            Stream.of(".pom", ".jar", "-sources.jar", "-javadoc.jar").forEach(end -> expected.add(fileOf(module, end)));
        }

        assertThat(checksums(installed).keySet()).containsExactlyInAnyOrderElementsOf(expected);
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
        Project bank = bankWithoutTxweave();
        Folders.copySources(installed, LOCAL_REPOSITORY);

        assertBankRuns(bank.maven("package", "-Pdemo"));
    }

    @Test
    void aSampleRunsFromWhatWasDeployed() throws Exception {
        assertBankRuns(bankWithoutTxweave().maven("package", "-Pdemo", "-Drelease.repository.url=" + deployed.toUri()));

        assertThat(LOCAL_REPOSITORY.resolve(fileOf("tx-core", ".jar")).resolveSibling("_remote.repositories"))
                .content()
                .contains(".jar>release=");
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

    private Project bankWithoutTxweave() throws IOException {
        Folders.delete(LOCAL_TXWEAVE);
        Folders.copySources(checkout.folder().resolve("samples/bank"), folder);
        return new Project(folder, Jdk.DEFAULT, LOCAL_REPOSITORY);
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
