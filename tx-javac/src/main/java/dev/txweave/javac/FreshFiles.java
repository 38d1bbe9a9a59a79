package dev.txweave.javac;

import com.sun.source.util.TaskEvent;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import javax.tools.JavaFileObject;
import org.jspecify.annotations.Nullable;

/**
 * The class files that javac writes into one folder. Each looks older than its source until it is woven, so that the
 * next build compiles it again if this one is killed.
 */
final class FreshFiles {
    private static final FileTime STALE = FileTime.from(Instant.EPOCH);

    private final Path folder;
    private final Map<Path, FileTime> times = new HashMap<>();
    private @Nullable Path namedAfterItsSource;
    private @Nullable Path kotlinClass;

    FreshFiles(Path folder) {
        this.folder = folder;
    }

    Path folder() {
        return folder;
    }

    Set<Path> files() {
        return times.keySet();
    }

    /** javac announces a class even if it writes it elsewhere, so an earlier build's file must not pass for it. */
    void expect(String className) {
        makeStale(OutputFolder.fileOf(folder, className));
    }

    /** Returns false if javac did not write the class here. */
    boolean add(String className, TaskEvent generated) {
        Path file = OutputFolder.fileOf(folder, className);
        FileTime time = timeOf(file);
        if (time.equals(STALE)) {
            // Without -d, it lies beside its source.
            URI source = generated.getSourceFile().toUri();
            if ("file".equals(source.getScheme()) && !source.isOpaque()) {
                makeStale(Path.of(source).resolveSibling(file.getFileName().toString()));
            }
            return false;
        }
        times.put(file, time);
        makeStale(file);
        if (namedAfterItsSource == null
                && generated.getSourceFile().isNameCompatible(nameOf(file), JavaFileObject.Kind.SOURCE)) {
            namedAfterItsSource = file;
        }
        return true;
    }

    private static String nameOf(Path classFile) {
        return classFile.getFileName().toString().replaceFirst("\\.class$", "");
    }

    void markWoven() {
        times.forEach(FreshFiles::setTime);
        if (kotlinClass != null && namedAfterItsSource != null) {
            makeStale(namedAfterItsSource);
            setTime(kotlinClass, FileTime.from(Instant.now()));
        }
    }

    void markStale() {
        times.keySet().forEach(FreshFiles::makeStale);
    }

    /**
     * Maven runs kotlinc in every build, which replaces woven classes, but runs javac only if a Java class is older than
     * its source. So one is left looking old. A Kotlin class is left looking new, to show later steps that work was done.
     */
    void haveJavacRunAfterKotlinc(Path kotlinClass) {
        this.kotlinClass = kotlinClass;
    }

    private static FileTime timeOf(Path file) {
        try {
            return Files.getLastModifiedTime(file);
        } catch (IOException absent) {
            return STALE;
        }
    }

    private static void makeStale(Path file) {
        setTime(file, STALE);
    }

    private static void setTime(Path file, FileTime time) {
        try {
            Files.setLastModifiedTime(file, time);
        } catch (IOException absentOrAnotherUsers) {
            // The times only guard the next build, and this one is right without them.
        }
    }
}
