package dev.txweave.weaving;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.module.ModuleReader;
import java.lang.module.ResolvedModule;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;

/** Finds the classes to verify, and loads them without initializing them. */
final class PackageScan {
    private static final String SUFFIX = ".class";

    private final String folder;
    private final Set<String> classNames = new TreeSet<>();

    private PackageScan(String packageName) {
        folder = packageName.replace('.', '/') + "/";
    }

    static Set<Class<?>> withNested(Class<?>... classes) {
        requireSome(classes);
        Set<Class<?>> all = new LinkedHashSet<>();
        for (Class<?> type : classes) {
            all.add(type);
            for (Class<?> member : type.getNestMembers()) {
                if (member.getName().startsWith(type.getName() + "$")) {
                    all.add(member);
                }
            }
        }
        return all;
    }

    static Set<Class<?>> classesIn(ClassLoader loader, String... packageNames) {
        requireSome(packageNames);
        Set<Class<?>> all = new LinkedHashSet<>();
        for (String packageName : packageNames) {
            List<Class<?>> found = packageName.isBlank() ? List.of() : new PackageScan(packageName).load(loader);
            if (found.isEmpty()) {
                throw new IllegalArgumentException("No class was found in the package \"" + packageName + "\", so"
                        + " nothing was verified. Check the name and the class loader, or pass the classes.");
            }
            all.addAll(found);
        }
        return all;
    }

    private static void requireSome(Object[] given) {
        if (given.length == 0) {
            throw new IllegalArgumentException("There is nothing to verify. Give at least one package or class.");
        }
    }

    private List<Class<?>> load(ClassLoader loader) {
        try {
            for (URL location : Collections.list(loader.getResources(folder))) {
                scan(location);
            }
            // A jar need not have entries for its folders, and then the loader does not find the package in it.
            for (File jar : jarsOf(loader)) {
                scanJarOnClassPath(jar);
            }
            scanModules();
        } catch (IOException failure) {
            throw new UncheckedIOException("The classes in " + folder + " cannot be listed.", failure);
        }
        List<Class<?>> classes = new ArrayList<>();
        for (String name : classNames) {
            try {
                classes.add(Class.forName(name, false, loader));
            } catch (ClassNotFoundException | NoClassDefFoundError ignored) {
                // A class that lacks a supertype cannot run, with or without a transaction.
            }
        }
        return classes;
    }

    /** The modules of a run-time image have no folders for a loader to find. */
    private void scanModules() throws IOException {
        for (ResolvedModule module : ModuleLayer.boot().configuration().modules()) {
            if (module.reference().descriptor().packages().stream()
                    .anyMatch(name -> (name.replace('.', '/') + "/").startsWith(folder))) {
                try (ModuleReader reader = module.reference().open();
                        Stream<String> names = reader.list()) {
                    scan(names, folder);
                }
            }
        }
    }

    private void scan(URL location) throws IOException {
        if (location.openConnection() instanceof JarURLConnection connection) {
            connection.setUseCaches(false);
            try (JarFile jar = connection.getJarFile()) {
                scan(jar, connection.getEntryName());
            }
            return;
        }
        Path root = pathOf(location);
        try (Stream<Path> files = Files.walk(root, FileVisitOption.FOLLOW_LINKS)) {
            files.forEach(file -> add(root.relativize(file).toString().replace(File.separatorChar, '/')));
        }
    }

    private void scanJarOnClassPath(File file) throws IOException {
        try (JarFile jar = new JarFile(file, false)) {
            scan(jar, folder);
        } catch (ZipException ignored) {
            // The class loader passes over a file that is no jar, too.
        }
    }

    private void scan(JarFile jar, String prefix) {
        scan(jar.stream().map(ZipEntry::getName), prefix);
    }

    private void scan(Stream<String> names, String prefix) {
        names.filter(name -> name.startsWith(prefix)).forEach(name -> add(name.substring(prefix.length())));
    }

    private void add(String pathInFolder) {
        if (pathInFolder.endsWith(SUFFIX)) {
            String path = folder + pathInFolder;
            classNames.add(path.substring(0, path.length() - SUFFIX.length()).replace('/', '.'));
        }
    }

    private static List<File> jarsOf(ClassLoader loader) {
        List<File> entries = new ArrayList<>();
        for (ClassLoader level = loader; level != null; level = level.getParent()) {
            if (level instanceof URLClassLoader withUrls) {
                Stream.of(withUrls.getURLs())
                        .filter(url -> url.getProtocol().equals("file"))
                        .forEach(url -> entries.add(pathOf(url).toFile()));
            } else if (level.equals(ClassLoader.getSystemClassLoader())) {
                Stream.of(System.getProperty("java.class.path", "").split(File.pathSeparator))
                        .forEach(entry -> entries.add(new File(entry)));
            }
        }
        return entries.stream().filter(File::isFile).toList();
    }

    private static Path pathOf(URL location) {
        try {
            return Path.of(location.toURI());
        } catch (URISyntaxException notEscaped) {
            return new File(location.getPath()).toPath();
        } catch (FileSystemNotFoundException unknownKind) {
            throw new IllegalArgumentException(
                    location + " is neither a folder nor a jar, so it cannot be listed. Pass the classes.",
                    unknownKind);
        }
    }
}
