package dev.txweave.builds;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The projects once more, with tx-javac in place of the plugin block. {@link ReleaseIT} does so with coroutines. */
@Tag("matrix")
class TxJavacIT {
    static final String TX_JAVAC = "-Dtx-javac";
    private static final String STALE_FILES_ONLY = "-Dmaven.compiler.useIncrementalCompilation=false";
    private static final String SOURCES = "src/main/java/com/example/shop/";

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource
    void aBareCompileWeavesWithNoWarning(Jdk jdk) throws Exception {
        Project project = Project.named("plain", folder, jdk);

        assertThat(project.compileAndRun(TX_JAVAC).succeeded().warnings()).isEmpty();
        assertThat(project.takeRows()).isEqualTo(Project.TRANSACTIONAL_ROWS);
    }

    @Test
    void aJdkThatRunsNoProcessorUnaskedFailsTheBuild() throws Exception {
        Project project = Project.named("plain", folder, Jdk.JDK_25);
        project.edit("parent/pom.xml", "<maven.compiler.proc>full</maven.compiler.proc>", "");

        assertThat(project.compileAndRun(TX_JAVAC).failed().log()).contains("set maven.compiler.proc to full");
    }

    @Test
    void aFailedBuildStaysFailed() throws Exception {
        Project project = Project.named("plain", folder, Jdk.DEFAULT);
        project.edit(
                SOURCES + "Orders.java",
                "    @Override",
                "@Transactional public int hashCode() { return 0; } public boolean equals(Object o) { return true; }");

        for (int run = 0; run < 2; run++) {
            assertThat(project.compileAndRun(TX_JAVAC).failed().log())
                    .containsPattern("Orders.java:\\[8,\\d+] txweave: com.example.shop.Orders.hashCode cannot be");
        }
    }

    @ParameterizedTest
    @EnumSource
    void lombokAndMapStructClassesAreWoven(Jdk jdk) throws Exception {
        Project project = Project.named("lombok-mapstruct", folder, jdk);

        assertThat(project.compileAndRun(TX_JAVAC).succeeded().warnings()).isEmpty();
        assertThat(project.takeRows()).isEqualTo(Project.TRANSACTIONAL_ROWS);
    }

    @Test
    void kotlinBesideJavaIsWovenAlsoAfterAnEditOfKotlinAlone() throws Exception {
        Project project = Project.named("kotlin", folder, Jdk.DEFAULT);
        project.compileAndRun(TX_JAVAC).succeeded();
        assertThat(project.takeRows()).isEqualTo(Project.TRANSACTIONAL_ROWS);

        project.edit("src/main/kotlin/KotlinOrders.kt", "Propagation.REQUIRES_NEW", "Propagation.REQUIRED");
        project.compileAndRun(TX_JAVAC).succeeded();
        assertThat(project.takeRows()).containsExactly("audit accepted", "order accepted");
    }

    @ParameterizedTest
    @EnumSource
    void aNamedModuleIsWoven(Jdk jdk) throws Exception {
        Project project = Project.named("named-module", folder, jdk);

        project.compileAndRun(TX_JAVAC).succeeded();

        assertThat(project.takeRows())
                .startsWith("module com.example.shop, open false, 2 woven")
                .endsWith("audit accepted", "order accepted", "audit refused");
    }

    @Test
    void testClassesAreWoven() throws Exception {
        Project project = Project.named("test-classes", folder, Jdk.DEFAULT);

        assertThat(project.verify(TX_JAVAC).passedItsTests().warnings()).isEmpty();
        assertThat(project.takeRows())
                .containsExactly("test accepted", "audit accepted", "order accepted", "audit refused");
    }

    @Test
    void aRebuildOfOneFileAppliesANameRuleToTheOthers() throws Exception {
        Project project = Project.named("name-rules", folder, Jdk.DEFAULT);
        project.edit(SOURCES + "Rules.java", "shop.Orders)", "none..*)");
        project.compileAndRun(TX_JAVAC, STALE_FILES_ONLY).succeeded();
        assertThat(project.takeRows()).containsExactly("order accepted", "order refused");

        project.edit(SOURCES + "Rules.java", "none..*)", "shop.Orders)");
        assertThat(project.compileAndRun(TX_JAVAC, STALE_FILES_ONLY).succeeded().log())
                .contains("Compiling 1 source file");
        assertThat(project.takeRows()).containsExactly("order accepted");
    }

    @ParameterizedTest
    @ValueSource(strings = {"supertype", "supertype-in-module"})
    void anAnnotationAddedToASupertypeAloneReachesItsImplementation(String name) throws Exception {
        Project project = Project.named(name, folder, Jdk.DEFAULT);
        String supertype = (name.equals("supertype") ? "" : "api/") + SOURCES + "OrderService.java";
        project.edit(supertype, "@Transactional", "// not yet");
        project.verify(TX_JAVAC).succeeded();
        assertThat(project.takeRows()).containsExactly("order accepted", "order refused");

        project.edit(supertype, "// not yet", "@Transactional");
        project.verify(TX_JAVAC).succeeded();
        assertThat(project.takeRows()).containsExactly("order accepted");
    }

    @Test
    void withThePluginBlockTooEachMethodIsWovenOnce() throws Exception {
        Project project = Project.named("plain", folder, Jdk.DEFAULT);
        project.edit(SOURCES + "Orders.java", "Journal.write(\"audit \" + order);", RebuildsIT.COUNTING_AUDIT);

        for (int run = 0; run < 2; run++) {
            assertThat(project.compileAndRun(TX_JAVAC, STALE_FILES_ONLY, "-Daspectj.skip=false")
                            .succeeded()
                            .warnings())
                    .isEmpty();
            assertThat(project.takeRows())
                    .containsExactly("audit accepted at depth 2", "order accepted", "audit refused at depth 2");
            project.edit(SOURCES + "Main.java", "private Main() {}", "private Main() {} // edited");
        }
    }

    @Test
    void jacocoMeasuresWovenBodies() throws Exception {
        Project project = Project.named("jacoco", folder, Jdk.DEFAULT);

        project.verify(TX_JAVAC).passedItsTests();

        assertThat(project.takeRows()).isEqualTo(Project.TRANSACTIONAL_ROWS);
        assertThat(LaunchersIT.coveredLinesOfOrders(folder)).containsAll(LaunchersIT.BODY_LINES);
    }

    @Test
    void wovenClassesSurviveRelocation() throws Exception {
        Project project = Project.named("relocated", folder, Jdk.DEFAULT);

        project.verify(TX_JAVAC).succeeded();

        assertThat(project.takeRows()).containsExactly("com.example.shaded.slf4j.event.Level", "order accepted");
    }
}
