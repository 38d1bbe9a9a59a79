package dev.txweave.javac;

import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test an empty project, and room beside it for libraries. */
abstract class InProject {
    @TempDir
    Path folder;

    Project project;

    @BeforeEach
    void makeProject() {
        project = new Project(folder.resolve("project"));
    }
}
