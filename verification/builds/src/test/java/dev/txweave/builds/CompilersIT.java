package dev.txweave.builds;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The ways in which class files reach the weaver. Each project treats warnings as errors. */
@Tag("matrix")
class CompilersIT {
    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource
    void theMojoHausPluginWeavesOnABareCompileWithNoWarning(Jdk jdk) throws Exception {
        Project project = Project.named("plain", folder, jdk);

        assertThat(project.compileAndRun().succeeded().warnings()).isEmpty();
        assertThat(project.takeRows()).isEqualTo(Project.TRANSACTIONAL_ROWS);
    }

    @ParameterizedTest
    @EnumSource
    void theAspectjDevPluginWeavesWithNoWarning(Jdk jdk) throws Exception {
        Project project = Project.named("plain", folder, jdk);

        Outcome build = project.verify("-Dweaver.group=dev.aspectj", "-Dweaver.version=1.14.1")
                .succeeded();

        assertThat(build.log()).contains("1.14.1:compile (weave-classes)");
        assertThat(build.warnings()).isEmpty();
        assertThat(project.takeRows()).isEqualTo(Project.TRANSACTIONAL_ROWS);
    }

    @Test
    void thePluginWeavesTheNameRulesThatAreListedAndNoOtherAspect() throws Exception {
        Project project = Project.named("name-rules", folder, Jdk.DEFAULT);
        assertThat(project.compileAndRun().failed().log()).contains("Rules has name rules, but is not among");

        project.edit(
                "src/main/resources/META-INF/aop.xml",
                "</aspects>",
                "<aspect name=\"com.example.shop.Rules\"/></aspects>");
        project.compileAndRun().succeeded();
        assertThat(project.takeRows()).containsExactly("order accepted");
    }

    @Test
    void aModuleWithNoAnnotationBuildsWithNoWarning() throws Exception {
        Project project = Project.named("no-annotation", folder, Jdk.DEFAULT);

        assertThat(project.verify().succeeded().warnings()).isEmpty();
        assertThat(project.takeRows()).isEqualTo(Project.TRANSACTIONAL_ROWS);
    }

    @Test
    void aBuildThatSkipsTheWeaverWritesNothing() throws Exception {
        Project project = Project.named("plain", folder, Jdk.DEFAULT);
        project.edit("src/main/java/com/example/shop/Main.java", "Weaving.verify(", "// Weaving.verify(");

        assertThat(project.verify("-Daspectj.skip").failed().log()).contains("NotWovenException", "Orders.audit");
        assertThat(project.takeRows()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void lombokAndMapStructClassesAreWovenAndKeepParameterNames(Jdk jdk) throws Exception {
        Project project = Project.named("lombok-mapstruct", folder, jdk);

        assertThat(project.verify().succeeded().warnings()).isEmpty();
        assertThat(project.takeRows()).isEqualTo(Project.TRANSACTIONAL_ROWS);
    }

    @ParameterizedTest
    @EnumSource
    void ajcCompilesAndWeavesTheSources(Jdk jdk) throws Exception {
        Project project = Project.named("ajc-sources", folder, jdk);

        assertThat(project.verify().succeeded().warnings()).isEmpty();
        assertThat(project.takeRows()).isEqualTo(Project.TRANSACTIONAL_ROWS);
    }

    @Test
    void annotatedTestClassesAreWoven() throws Exception {
        Project project = Project.named("test-classes", folder, Jdk.DEFAULT);

        assertThat(project.verify().passedItsTests().warnings()).isEmpty();
        assertThat(project.takeRows())
                .containsExactly("test accepted", "audit accepted", "order accepted", "audit refused");
    }

    @ParameterizedTest
    @EnumSource
    void plainKotlinFunctionsAreWoven(Jdk jdk) throws Exception {
        Project project = Project.named("kotlin", folder, jdk);

        project.verify().succeeded();
        assertThat(project.takeRows()).isEqualTo(Project.TRANSACTIONAL_ROWS);
    }

    @Test
    void coroutinesAreWovenAlsoAfterTheOldestKotlin() throws Exception {
        Project project = Project.named("coroutines", folder, Jdk.DEFAULT);

        assertThat(project.verify("-Dkotlin.version=2.2.0").succeeded().log()).contains(":2.2.0:compile");
        assertThat(project.takeRows()).isEqualTo(Project.TRANSACTIONAL_ROWS);
    }

    @Test
    void aSuspendFunctionWithoutTxKotlinStopsTheProgramAtVerify() throws Exception {
        Project project = Project.named("kotlin", folder, Jdk.DEFAULT);
        project.edit("src/main/kotlin/KotlinOrders.kt", "class KotlinOrders {", """
                class KotlinOrders {
                    @Transactional
                    suspend fun later() = Journal.write("never")
                """);

        assertThat(project.verify().failed().log())
                .contains("KotlinOrders.later cannot run", "A suspend function needs dev.txweave:tx-kotlin");
    }
}
