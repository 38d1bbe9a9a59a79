package dev.txweave.javac;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URL;
import java.nio.file.Path;
import java.util.List;
import javax.annotation.processing.Filer;
import javax.annotation.processing.ProcessingEnvironment;
import javax.lang.model.element.ModuleElement;
import javax.lang.model.util.Elements;
import javax.tools.StandardLocation;
import org.jspecify.annotations.Nullable;

/** Where javac reads and writes classes. The {@link Filer} finds a file by its name, and cannot list a path. */
final class CompilerPaths {
    private static final List<StandardLocation> MODULE_LOCATIONS =
            List.of(StandardLocation.CLASS_OUTPUT, StandardLocation.PATCH_MODULE_PATH, StandardLocation.MODULE_PATH);

    private final Filer filer;
    private final Elements elements;
    private @Nullable List<String> modules;

    CompilerPaths(ProcessingEnvironment javac) {
        filer = javac.getFiler();
        elements = javac.getElementUtils();
    }

    /** Returns null if the output is not on disk. */
    @Nullable
    Path outputFolderOf(@Nullable ModuleElement module) {
        // javac takes a module's name only when it compiles several, and then demands one.
        Path ofModule = module == null || module.isUnnamed() ? null : outputFolder(module.getQualifiedName() + "/");
        return ofModule != null ? ofModule : outputFolder("");
    }

    private @Nullable Path outputFolder(String module) {
        try {
            URI file = filer.getResource(StandardLocation.CLASS_OUTPUT, module, "any")
                    .toUri();
            return "file".equals(file.getScheme()) ? Path.of(file).getParent() : null;
        } catch (IOException refused) {
            return null;
        }
    }

    /** Returns null for a class that is absent. */
    byte @Nullable [] read(String className) throws IOException {
        String file = className.replace('.', '/') + ".class";
        URL ofJdk = ClassLoader.getSystemResource(file);
        if (ofJdk != null && ofJdk.getProtocol().equals("jrt")) {
            try (InputStream in = ofJdk.openStream()) {
                return in.readAllBytes();
            }
        }
        for (String module : modules()) {
            for (StandardLocation location : MODULE_LOCATIONS) {
                byte[] found = read(location, module + "/", file);
                if (found != null) {
                    return found;
                }
            }
        }
        return read(StandardLocation.CLASS_PATH, "", file);
    }

    private byte @Nullable [] read(StandardLocation location, String module, String file) {
        try (InputStream in = filer.getResource(location, module, file).openInputStream()) {
            return in.readAllBytes();
        } catch (IOException | IllegalArgumentException | NullPointerException absent) {
            // The last is how javac says that a module is not in that location.
            return null;
        }
    }

    private List<String> modules() {
        if (modules == null) {
            modules = elements.getAllModuleElements().stream()
                    .map(module -> module.getQualifiedName().toString())
                    .filter(name -> !name.isEmpty() && !name.startsWith("jdk.") && !isOfJdk(name))
                    .toList();
        }
        return modules;
    }

    private static boolean isOfJdk(String module) {
        return module.startsWith("java.")
                && ModuleLayer.boot().findModule(module).isPresent();
    }
}
