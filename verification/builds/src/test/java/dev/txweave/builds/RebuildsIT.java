package dev.txweave.builds;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A second build without {@code clean} meets class files that are already woven. */
@Tag("matrix")
class RebuildsIT {
    private static final String SOURCES = "src/main/java/com/example/shop/";

    /** Advice that ran twice around a method would leave the same rows, so the audit row counts it on the stack. */
    static final String COUNTING_AUDIT = """
            long depth = StackWalker.getInstance()
                    .walk(frames -> frames.filter(frame -> frame.getMethodName().endsWith("$advice")).count());
            Journal.write("audit " + order + " at depth " + depth);
            """;

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"plain", "ajc-sources"})
    void classesStayWovenExactlyOnceAfterNoEditAndAfterOne(String name) throws Exception {
        Project project = Project.named(name, folder, Jdk.DEFAULT);
        project.edit(SOURCES + "Orders.java", "Journal.write(\"audit \" + order);", COUNTING_AUDIT);
        List<String> rows = List.of("audit accepted at depth 2", "order accepted", "audit refused at depth 2");
        project.verify().succeeded();
        assertThat(project.takeRows()).isEqualTo(rows);

        assertThat(project.verify().succeeded().warnings()).isEmpty();
        assertThat(project.takeRows()).isEqualTo(rows);

        project.edit(SOURCES + "Orders.java", "Propagation.REQUIRES_NEW", "Propagation.REQUIRED");
        assertThat(project.verify().succeeded().warnings()).isEmpty();
        assertThat(project.takeRows()).containsExactly("audit accepted at depth 2", "order accepted");
    }

    @ParameterizedTest
    @ValueSource(strings = {"supertype", "supertype-in-module"})
    void anAnnotationAddedToASupertypeAloneReachesItsImplementation(String name) throws Exception {
        Project project = Project.named(name, folder, Jdk.DEFAULT);
        String supertype = (name.equals("supertype") ? "" : "api/") + SOURCES + "OrderService.java";
        project.edit(supertype, "@Transactional", "// not yet");
        project.verify().succeeded();
        assertThat(project.takeRows()).containsExactly("order accepted", "order refused");

        project.edit(supertype, "// not yet", "@Transactional");
        project.verify().succeeded();
        assertThat(project.takeRows()).containsExactly("order accepted");

        project.edit(supertype, "@Transactional", "// no more");
        project.verify().succeeded();
        assertThat(project.takeRows()).containsExactly("order accepted", "order refused");
    }

    @ParameterizedTest
    @ValueSource(strings = {"bank", "multi-module"})
    void aCopyOfASampleBuildsTwiceAndStaysWoven(String name) throws Exception {
        Project project = Project.sample(name, folder, Jdk.DEFAULT);

        project.verify().passedItsTests();
        project.verify().passedItsTests();
    }
}
