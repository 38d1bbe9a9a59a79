package dev.txweave.javac;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.source.util.JavacTask;
import com.sun.source.util.TaskEvent;
import com.sun.source.util.TaskListener;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.StandardLocation;
import org.junit.jupiter.api.Test;

/** Where a class cannot be woven, the build fails, and the next one does not take the class for done. */
class NeverUnwovenTest extends InProject {
    private static final String IMPLEMENTATION =
            "public class Service implements Runnable, Api { public void run() { writeAndFail(); } }";
    private static final String UNSEEN =
            "error Service.java:1 txweave: app.Service.run is transactional, but the weaver";

    @Test
    void aSupertypeThatJavacReadsAsSourceAndDoesNotWriteIsAnError() throws Exception {
        Path sources = folder.resolve("sources");
        new Project(sources.resolve("app")).write("public interface Api { @Transactional void run(); }");
        project.with("-sourcepath", sources.toString());

        assertThat(project.with("-implicit:none").messagesFor(IMPLEMENTATION))
                .singleElement()
                .asString()
                .startsWith(UNSEEN);
        assertThat(project.with("-implicit:class").compile(IMPLEMENTATION).rowsLeft())
                .isZero();
    }

    @Test
    void aLibrarysAnnotationThatNoClassFileKeepsIsAnError() throws Exception {
        project.using(library("@Retention(RetentionPolicy.SOURCE) @Transactional public @interface Composed {}"));

        assertThat(project.messagesFor(WeavingTest.ANNOTATED.replace("@Transactional", "@Composed")))
                .singleElement()
                .asString()
                .startsWith(UNSEEN);
    }

    @Test
    void aMarkerOfALibraryThatIsNotWovenIsAnErrorUnlessSuppressed() throws Exception {
        project.using(library("@Transactional public interface Api {}"));

        assertThat(project.messagesFor(IMPLEMENTATION))
                .singleElement()
                .asString()
                .startsWith(UNSEEN);
        project.compile("@SuppressWarnings(\"txweave\") " + IMPLEMENTATION);
    }

    @Test
    void whatIsNeverWovenOrNeverWrittenIsNotMissed() throws Exception {
        project.compile("""
                @Transactional public class Service implements Runnable {
                    @Target(ElementType.TYPE_USE) @interface Maybe {}
                    @Override public boolean equals(@Maybe Object other) { return false; }
                    public void run() {
                        if (false) new Object() { @Transactional void dead() {} };
                        writeAndFail();
                    }
                }
                """);

        assertThat(project.rowsLeft()).isZero();
    }

    @Test
    void anErrorOfJavacsBringsNoOtherAndLeavesWhatWasWrittenStale() throws Exception {
        assertThat(project.messagesFor(IMPLEMENTATION, "interface Api { @Transactional void run(); int BAD = true; }"))
                .singleElement()
                .asString()
                .startsWith("error Api.java:1 incompatible types");
        assertThat(timeOfService()).isLessThan(timeOfItsSource());
    }

    @Test
    void aSuppressionThatDoesNotCompileIsLeftToJavac() throws Exception {
        assertThat(project.messagesFor("""
                        class Service { Object local = new Object() { @SuppressWarnings({NONE}) @Transactional void run() {} }; }
                        """)).isNotEmpty().noneMatch(message -> message.contains("txweave"));
    }

    @Test
    void aBuildThatDiesBeforeWeavingLeavesItsClassesStale() throws Exception {
        TaskListener dying = new TaskListener() {
            @Override
            public void finished(TaskEvent event) {
                if (event.getKind() == TaskEvent.Kind.COMPILATION) {
                    throw new IllegalStateException("killed");
                }
            }
        };
        project.runBy(task -> {
            task.addTaskListener(dying);
            return task.call();
        });

        assertThatThrownBy(() -> project.compile(WeavingTest.ANNOTATED)).hasMessageContaining("killed");
        assertThat(Stamp.isWoven(Files.readAllBytes(project.classFile("Service"))))
                .isFalse();
        assertThat(timeOfService()).isLessThan(timeOfItsSource());

        project.runBy(JavacTask::call).compile(WeavingTest.ANNOTATED);
        assertThat(timeOfService()).isGreaterThanOrEqualTo(timeOfItsSource());
    }

    @Test
    void aTaskThatIsDrivenStepByStepIsAnError() throws Exception {
        project.with("-Xplugin:txweave")
                .runBy(task -> task.generate().iterator().hasNext());

        assertThat(project.messagesFor(WeavingTest.ANNOTATED))
                .first()
                .asString()
                .contains("nothing would be woven", "JavacTask.call");
    }

    @Test
    void anEarlierBuildsFileDoesNotPassForAClassThatIsWrittenElsewhere() throws Exception {
        project.compile(WeavingTest.ANNOTATED).through(files -> new ForwardingJavaFileManager<>(files) {
            @Override
            public JavaFileObject getJavaFileForOutput(
                    Location location, String name, JavaFileObject.Kind kind, FileObject source) throws IOException {
                return files.getJavaFileForOutput(StandardLocation.CLASS_OUTPUT, "elsewhere." + name, kind, source);
            }
        });

        assertThat(project.messagesFor(WeavingTest.ANNOTATED))
                .singleElement()
                .asString()
                .contains("app.Service is in no output folder");
    }

    @Test
    void withoutAnOutputFolderTheClassBesideItsSourceIsLeftStale() throws Exception {
        Path source = project.write(WeavingTest.ANNOTATED);

        assertThat(Project.launch(
                        "javac", "-processorpath", Project.CLASS_PATH, "-cp", Project.CLASS_PATH, source.toString()))
                .startsWith("exit 1")
                .contains("with -d");
        assertThat(Files.getLastModifiedTime(source.resolveSibling("Service.class")))
                .isLessThan(timeOfItsSource());
    }

    private Project library(String source) throws IOException {
        return new Project(folder.resolve("library")).with("-proc:none").compile(source);
    }

    private FileTime timeOfService() throws IOException {
        return Files.getLastModifiedTime(project.classFile("Service"));
    }

    private FileTime timeOfItsSource() throws IOException {
        return Files.getLastModifiedTime(folder.resolve("project/Service.java"));
    }
}
