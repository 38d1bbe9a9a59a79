package dev.txweave.verification.weaving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.NotWovenException;
import dev.txweave.Transactional;
import dev.txweave.weaving.Weaving;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Where verify looks for classes, and which it leaves out. */
class ScanningTest {
    @TempDir
    Path folder;

    interface Wanted {
        @Transactional
        default void run() {}
    }

    interface Sibling {
        @Transactional
        default void run() {}
    }

    @Test
    void aNestedClassIsVerifiedWithoutItsSiblings() {
        assertThat(Weaving.verify(Wanted.class))
                .map(found -> found.method().getDeclaringClass().getSimpleName())
                .containsExactly("Wanted");
    }

    @Test
    void aJarThatOnlyTheLoaderKnowsOfIsScannedAndOtherFilesArePassedOver() throws IOException {
        Project project = new Project(folder).compile("public class Job { @Transactional void run() {} }");
        Path jar = folder.resolve("with folders.jar");
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
            out.putNextEntry(new JarEntry("app/"));
            out.putNextEntry(new JarEntry("app/Job.class"));
            Files.copy(project.classes().resolve("app/Job.class"), out);
            out.putNextEntry(new JarEntry("app/notes.txt"));
        }
        URL[] entries = {
            jar.toUri().toURL(),
            Files.writeString(folder.resolve("notes.txt"), "no jar").toUri().toURL()
        };
        try (URLClassLoader loader = new URLClassLoader(entries, getClass().getClassLoader()) {
            @Override
            public URL[] getURLs() {
                return new URL[] {entries[1]};
            }
        }) {
            assertThatThrownBy(() -> Weaving.verify(loader, "app"))
                    .isInstanceOf(NotWovenException.class)
                    .hasMessageContaining("app.Job.run");
        }
    }

    @Test
    void theContextLoaderIsSearchedAndAnUnescapedUrlIsUnderstood() throws IOException {
        Project project =
                new Project(folder.resolve("a b")).compile("public class Job { @Transactional void run() {} }");
        URL unescaped = new URL("file:" + project.jar().toUri().getPath());
        ClassLoader before = Thread.currentThread().getContextClassLoader();
        try (URLClassLoader loader = new URLClassLoader(new URL[] {unescaped}, before)) {
            Thread.currentThread().setContextClassLoader(loader);
            assertThatThrownBy(() -> Weaving.verify("app")).isInstanceOf(NotWovenException.class);
        } finally {
            Thread.currentThread().setContextClassLoader(before);
        }
    }

    @Test
    void noPackageIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Weaving.verify(new String[0]))
                .withMessageContaining("nothing to verify");
    }
}
