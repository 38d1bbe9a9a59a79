package dev.txweave.verification.structure;

import static dev.txweave.verification.structure.Checkout.ROOT;
import static dev.txweave.verification.structure.Checkout.read;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.TransactionManager;
import dev.txweave.Transactional;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.io.IOException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The manual says what the code does. */
class ManualTest {

    @Test
    void everyMarkedExampleIsTheCodeThatTheTestsRun() {
        Map<String, String> examples = new HashMap<>();
        for (Path source : Checkout.sources(ROOT)) {
            for (MatchResult example : find("(?s)// docs:begin ([\\w-]+)\n(.*?)\n *// docs:end", read(source))) {
                assertThat(examples.put(example.group(1), withoutIndentation(example.group(2))))
                        .as("another example named %s", example.group(1))
                        .isNull();
            }
        }
        Map<String, String> shown = new HashMap<>();
        for (Path page : Checkout.pages()) {
            find("(?s)<!-- example: ([\\w-]+) -->\n```java\n(.*?)\n```", read(page))
                    .forEach(example -> shown.put(example.group(1), withoutIndentation(example.group(2))));
        }
        assertThat(shown).isNotEmpty().containsExactlyInAnyOrderEntriesOf(examples);
    }

    @Test
    void everyLinkLeadsToAFileAndAHeading() {
        for (Path page : Checkout.pages()) {
            for (MatchResult link : find("]\\((?!https?:)([^)#\\s]*)(?:#([^)]+))?\\)", read(page))) {
                Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
                assertThat(target).as("a link in %s", page).exists();
                if (link.group(2) != null) {
                    assertThat(anchorsIn(target)).as("a link in %s", page).contains(link.group(2));
                }
            }
        }
    }

    @Test
    void theReadmeListsEveryPage() {
        String readme = read(ROOT.resolve("README.md"));
        assertThat(Checkout.pages())
                .filteredOn(page -> !page.endsWith("README.md"))
                .allSatisfy(page -> assertThat(readme).contains(page.getFileName() + ")"));
    }

    @Test
    void theReadmesPomBlocksAreThoseThatTheSamplesBuildWith() {
        List<MatchResult> routes = find("(?s)```xml\n(.*?)```", read(ROOT.resolve("README.md")));
        assertThat(routes).hasSize(2);
        String bank = compact(read(ROOT.resolve("samples/bank/pom.xml")));
        // This sample takes its versions from the BOM.
        String withTxJavac = compact(read(ROOT.resolve("samples/multi-module/pom.xml"))
                + read(ROOT.resolve("samples/multi-module/jdbc/pom.xml")));
        String parts = "<maven.compiler.*?</maven.*?>|<dependency>.*?</dependency>|<plugin>.*?</plugin>";

        assertThat(find(parts, compact(routes.get(0).group(1))))
                .hasSize(6)
                .allSatisfy(
                        part -> assertThat(withTxJavac).contains(part.group().replace("<version>0.2.0</version>", "")));
        assertThat(bank).contains(compact(routes.get(1).group(1)));
    }

    private static String compact(String xml) {
        return withoutIndentation(xml)
                .replace("${txweave.version}", "0.2.0")
                .replace("${maven.compiler.release}", "17")
                .replace("\n", "");
    }

    @Test
    void theReferenceHasEveryAttributeAndOption() {
        String reference = read(ROOT.resolve("docs/reference.md"));
        assertThat(Stream.of(
                                Transactional.class,
                                TransactionManager.Builder.class,
                                JdbcTransactionManager.Builder.class)
                        .flatMap(type -> Stream.of(type.getDeclaredMethods()))
                        .filter(method -> Modifier.isPublic(method.getModifiers()))
                        .map(Method::getName)
                        .filter(name -> !name.equals("build")))
                .allSatisfy(name -> assertThat(reference).containsPattern("(?m)^\\|[^|]*`" + name + "`"));
    }

    @Test
    void everyMessageOnTheErrorsPageIsOneThatTheCodeHas() {
        String code = Checkout.shippedModules().stream()
                .flatMap(module -> Checkout.sources(module.resolve("src/main")).stream())
                .map(source -> read(source).replaceAll("\"\\s*\\+\\s*\"", ""))
                .collect(Collectors.joining());
        List<String> fragments = find("(?m)^\\| \"(.+?)\" \\|", read(ROOT.resolve("docs/errors.md"))).stream()
                .flatMap(row -> Stream.of(row.group(1).split(" ?… ?|\", \"")))
                .toList();
        assertThat(fragments).isNotEmpty();
        assertThat(fragments).filteredOn(fragment -> !code.contains(fragment)).isEmpty();
    }

    @Test
    void everyVersionOfALibraryIsOneThatABuildUses() throws IOException {
        String builds;
        try (Stream<Path> files = Files.walk(ROOT)) {
            builds = files.filter(file -> file.endsWith("pom.xml") || file.endsWith("CompilersIT.java"))
                    .filter(file -> !ROOT.relativize(file).toString().contains("target"))
                    .map(Checkout::read)
                    .collect(Collectors.joining());
        }
        // The earlier release, Maven, the measured JDK and the MySQL server.
        List<String> notFromABuild = List.of("0.1.0", "3.8.7", "17.0.15", "8.0.15");
        List<String> versions = Checkout.pages().stream()
                .flatMap(page -> find("\\d+(\\.\\d+){2,}", read(page)).stream())
                .map(MatchResult::group)
                .filter(version -> !notFromABuild.contains(version))
                .toList();

        assertThat(versions).isNotEmpty();
        assertThat(versions)
                .filteredOn(version ->
                        find("[>:=]" + Pattern.quote(version) + "\\b", builds).isEmpty())
                .isEmpty();
    }

    private static List<String> anchorsIn(Path page) {
        return find("(?m)^#+ (.+)$", read(page)).stream()
                .map(heading -> heading.group(1).toLowerCase(Locale.ROOT))
                .map(heading -> heading.replaceAll("[^\\w -]", "").replace(' ', '-'))
                .toList();
    }

    private static List<MatchResult> find(String pattern, String text) {
        return Pattern.compile(pattern).matcher(text).results().toList();
    }

    private static String withoutIndentation(String text) {
        return text.lines().map(String::strip).collect(Collectors.joining("\n"));
    }
}
