package dev.txweave.javac;

import com.sun.source.util.TaskEvent;
import com.sun.source.util.TaskListener;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.annotation.processing.ProcessingEnvironment;
import javax.lang.model.element.Element;
import javax.lang.model.element.ModuleElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.ElementFilter;
import org.jspecify.annotations.Nullable;

/** One run of javac: checks each class once it is analysed, and weaves once all are written. */
final class Compilation implements TaskListener {
    private final ProcessingEnvironment javac;
    private final Options options;
    private final Messages messages;
    private final TransactionalMethods transactional = new TransactionalMethods();
    private final SourceChecks checks;
    private final CompilerPaths paths;

    /** There is an output folder for each module. */
    private final Map<@Nullable ModuleElement, FreshFiles> written = new LinkedHashMap<>();

    /** javac tells no listener of its own errors. If any of these is left at the end, it has stopped at one. */
    private final Set<String> unwritten = new HashSet<>();

    Compilation(ProcessingEnvironment javac, Options options) {
        this.javac = javac;
        this.options = options;
        messages = new Messages(javac);
        checks = new SourceChecks(javac, options, messages, transactional);
        paths = new CompilerPaths(javac);
    }

    void noteInput(Set<? extends Element> roots) {
        ElementFilter.typesIn(roots).stream()
                .filter(type -> Trees.instance(javac).getTree(type) != null)
                .forEach(type -> unwritten.add(nameOf(type)));
    }

    @Override
    public void started(TaskEvent event) {
        if (event.getKind() == TaskEvent.Kind.GENERATE && !messages.hasErrors()) {
            FreshFiles files = filesFor(event.getTypeElement());
            if (files != null) {
                files.expect(nameOf(event.getTypeElement()));
            }
        }
    }

    @Override
    public void finished(TaskEvent event) {
        switch (event.getKind()) {
            case ANALYZE -> check(event.getTypeElement());
            case GENERATE -> noteClassFile(event);
            case COMPILATION -> weaveOrDelete();
            default -> {}
        }
    }

    private void check(TypeElement type) {
        TreePath path = Trees.instance(javac).getPath(type);
        if (path != null) {
            checks.scan(path, null);
        }
    }

    /** Returns null if the output is not on disk. */
    private @Nullable FreshFiles filesFor(TypeElement type) {
        // JDK 17 fails when asked for the module of a descriptor.
        ModuleElement module = type.getEnclosingElement() instanceof ModuleElement described
                ? described
                : javac.getElementUtils().getModuleOf(type);
        return written.computeIfAbsent(module, key -> {
            Path folder = paths.outputFolderOf(module);
            return folder == null ? null : new FreshFiles(folder);
        });
    }

    private String nameOf(TypeElement type) {
        return type.getSimpleName().contentEquals("module-info")
                ? "module-info"
                : javac.getElementUtils().getBinaryName(type).toString();
    }

    private void noteClassFile(TaskEvent event) {
        if (messages.hasErrors()) {
            return;
        }
        String name = nameOf(event.getTypeElement());
        FreshFiles files = filesFor(event.getTypeElement());
        if (files != null && files.add(name, event)) {
            unwritten.remove(name);
        } else {
            messages.error("the class file of " + name + " is in no output folder, so it cannot be woven. If javac"
                    + " reports no other error, give it a folder on disk with -d.");
        }
    }

    private void weaveOrDelete() {
        boolean woven = false;
        try {
            if (!messages.hasErrors()) {
                weave();
            }
            woven = !messages.hasErrors();
        } catch (IOException | UncheckedIOException failure) {
            messages.error("the classes cannot be woven: " + failure);
        } finally {
            if (!woven) {
                written.values().forEach(fresh -> fresh.files().forEach(this::delete));
            }
        }
    }

    /** After an error of javac's, the checks would blame what is missing. They wait, and the classes are left stale. */
    private void weave() throws IOException {
        boolean isWhole = unwritten.isEmpty();
        List<OutputFolder> folders = folders();
        if (isWhole) {
            checks.reportWhatNeedsAProxy(folders);
        }
        for (OutputFolder folder : folders) {
            if (!messages.hasErrors()) {
                new Weaver(folder, paths, options, messages).weave();
            }
            if (isWhole && !messages.hasErrors()) {
                transactional.reportThoseNotWoven(folder, messages);
            }
        }
        written.values().forEach(isWhole ? FreshFiles::markWoven : FreshFiles::markStale);
    }

    /** A module comes after those that it requires, since the weaver marks some supertypes for their subtypes' sake. */
    private List<OutputFolder> folders() throws IOException {
        Set<FreshFiles> ordered = new LinkedHashSet<>();
        Set<ModuleElement> seen = new HashSet<>();
        written.forEach((module, files) -> {
            if (module != null && written.size() > 1) {
                addWhatItRequires(module, seen, ordered);
            }
            ordered.add(files);
        });
        List<OutputFolder> folders = new ArrayList<>();
        for (FreshFiles files : ordered) {
            folders.add(new OutputFolder(files));
        }
        return folders;
    }

    private void addWhatItRequires(ModuleElement module, Set<ModuleElement> seen, Set<FreshFiles> to) {
        for (var requires : ElementFilter.requiresIn(module.getDirectives())) {
            ModuleElement required = requires.getDependency();
            // These two kinds count as requiring every module.
            if (!required.isUnnamed() && !javac.getElementUtils().isAutomaticModule(required) && seen.add(required)) {
                addWhatItRequires(required, seen, to);
                FreshFiles files = written.get(required);
                if (files != null) {
                    to.add(files);
                }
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
