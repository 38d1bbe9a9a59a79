package dev.txweave.builds;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What a user of tx-aspects and tx-jdbc gets. It starts no build, so it runs without -Dmatrix too. */
class PackagingIT {

    @Test
    void onlyAspectjrtAndSlf4jApiComeWithTheCoreJars() throws IOException {
        assertThat(runtimeJars())
                .map(jar -> jar.getName().replaceFirst("-\\d.*", ""))
                .containsExactlyInAnyOrder("tx-core", "tx-aspects", "tx-jdbc", "aspectjrt", "slf4j-api");
    }

    @Test
    void theCoreJarsAndTheirDependenciesFitInATenthOfSpring() throws IOException {
        Map<String, Long> sizes = new TreeMap<>();
        runtimeJars().forEach(jar -> sizes.put(jar.getName(), jar.length()));
        long total = sizes.values().stream().mapToLong(Long::longValue).sum();

        System.out.println(total + " bytes at run time: " + sizes);
        assertThat(runtimeJars()).allMatch(File::isFile);
        assertThat(total).as("the bytes of %s", sizes).isLessThanOrEqualTo(620_000);
    }

    @Test
    void theBomListsEveryShippedModuleAndNothingElse() {
        Path bom = Checkout.ROOT.resolve("tx-bom/pom.xml");

        assertThat(Checkout.select(bom, "//dependency/artifactId"))
                .as("the modules in tx-bom/pom.xml")
                .containsExactlyInAnyOrderElementsOf(Checkout.shippedModules(Checkout.ROOT));
        assertThat(Checkout.select(bom, "/project/version")).containsExactly(Checkout.VERSION);
    }

    private static List<File> runtimeJars() throws IOException {
        String classPath = Files.readString(Checkout.TARGET.resolve("runtime-class-path.txt"));
        return Stream.of(classPath.split(File.pathSeparator)).map(File::new).toList();
    }
}
