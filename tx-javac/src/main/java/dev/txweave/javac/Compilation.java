package dev.txweave.javac;

import com.sun.source.util.TaskEvent;
import com.sun.source.util.TaskListener;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.annotation.processing.ProcessingEnvironment;
import javax.lang.model.element.TypeElement;

/** One run of javac: checks each class once it is analysed, and weaves once all are written. */
final class Compilation implements TaskListener {
    private final ProcessingEnvironment javac;
    private final Options options;
    private final Messages messages;
    private final SourceChecks checks;
    private final CompilerPaths paths;

    /** The class files that javac has written, by output folder. There is a folder for each module. */
    private final Map<Path, List<Path>> written = new LinkedHashMap<>();

    Compilation(ProcessingEnvironment javac, Options options) {
        this.javac = javac;
        this.options = options;
        messages = new Messages(javac);
        checks = new SourceChecks(javac, options, messages);
        paths = new CompilerPaths(javac);
    }

    @Override
    public void finished(TaskEvent event) {
        switch (event.getKind()) {
            case ANALYZE -> check(event.getTypeElement());
            case GENERATE -> noteClassFileOf(event.getTypeElement());
            case COMPILATION -> weave();
            default -> {}
        }
    }

    private void check(TypeElement type) {
        TreePath path = Trees.instance(javac).getPath(type);
        if (path != null) {
            checks.scan(path, null);
        }
    }

    private void noteClassFileOf(TypeElement type) {
        if (type.getSimpleName().toString().endsWith("-info") || messages.hasErrors()) {
            return;
        }
        String name = javac.getElementUtils().getBinaryName(type).toString();
        Path folder = paths.outputFolderOf(type);
        if (folder == null || !Files.exists(OutputFolder.fileOf(folder, name))) {
            messages.error("the class file of " + name + " is in no output folder, so it cannot be woven. Give javac"
                    + " a folder with -d.");
        } else {
            written.computeIfAbsent(folder, key -> new ArrayList<>()).add(OutputFolder.fileOf(folder, name));
        }
    }

    private void weave() {
        boolean woven = false;
        try {
            for (Map.Entry<Path, List<Path>> entry : written.entrySet()) {
                if (!messages.hasErrors()) {
                    OutputFolder folder = new OutputFolder(entry.getKey(), entry.getValue());
                    checks.reportWhatNeedsAProxy(folder);
                    new Weaver(folder, paths, options, messages).weave();
                }
            }
            woven = !messages.hasErrors();
        } catch (IOException failure) {
            messages.error("the classes cannot be woven: " + failure);
        } finally {
            if (!woven) {
                written.values().forEach(files -> files.forEach(this::delete));
            }
        }
    }

    /** Otherwise the next build would find nothing stale, and pass with classes that are not woven. */
    private void delete(Path file) {
        try {
            Files.deleteIfExists(file);
        } catch (IOException failure) {
            messages.error(file + " is not woven, and cannot be deleted (" + failure + "). Delete it.");
        }
    }
}
