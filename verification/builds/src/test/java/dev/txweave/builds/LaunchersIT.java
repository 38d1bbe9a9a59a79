package dev.txweave.builds;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The ways in which woven classes are run. */
@Tag("matrix")
class LaunchersIT {
    private static final String CONSTRUCTOR_LINE = "6";
    static final List<String> BODY_LINES = List.of("11", "12", "17");

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource
    void aNamedModuleNeedsToOpenNothing(Jdk jdk) throws Exception {
        Project project = Project.named("named-module", folder, jdk);

        project.verify().succeeded();

        assertThat(project.takeRows())
                .containsExactly(
                        "module com.example.shop, open false, 2 woven",
                        "audit accepted",
                        "order accepted",
                        "audit refused");
    }

    @Test
    void jacocoRunsBesideTheWeaverButLeavesWovenBodiesOut() throws Exception {
        Project project = Project.named("jacoco", folder, Jdk.DEFAULT);

        project.verify().passedItsTests();

        assertThat(project.takeRows()).isEqualTo(Project.TRANSACTIONAL_ROWS);
        assertThat(coveredLinesOfOrders(folder)).contains(CONSTRUCTOR_LINE).doesNotContainAnyElementsOf(BODY_LINES);
    }

    @ParameterizedTest
    @EnumSource
    void jacocoMeasuresTheBodiesOfMethodsThatAreWovenAtLoadTime(Jdk jdk) throws Exception {
        Project project = Project.named("jacoco", folder, jdk);

        project.verify("-Pcoverage").passedItsTests();

        assertThat(project.takeRows()).isEqualTo(Project.TRANSACTIONAL_ROWS);
        assertThat(coveredLinesOfOrders(folder)).containsAll(BODY_LINES);
    }

    @ParameterizedTest
    @EnumSource
    void theAgentWeavesAtLoadTime(Jdk jdk) throws Exception {
        Outcome build = Project.sample("load-time", folder, jdk).verify().passedItsTests();

        assertThat(build.log()).doesNotContain("Xlint");
    }

    @Test
    void aProgramStartedWithoutTheAgentIsRefused() throws Exception {
        Project project = Project.sample("load-time", folder, Jdk.DEFAULT);
        project.edit("pom.xml", "-javaagent:target/aspectjweaver.jar", "");

        assertThat(project.verify().failed().log())
                .contains("NotWovenException", "Tags.replaceWith", "It was refused a connection");
    }

    static List<String> coveredLinesOfOrders(Path folder) {
        Path report = folder.resolve("target/site/jacoco/jacoco.xml");
        return Checkout.select(report, "//sourcefile[@name='Orders.java']/line[@ci>0]/@nr");
    }
}
