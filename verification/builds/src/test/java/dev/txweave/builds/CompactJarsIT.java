package dev.txweave.builds;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.util.TraceClassVisitor;

/** Compares the jars that the build repacks with what javac wrote. It starts no build. */
class CompactJarsIT {

    @ParameterizedTest
    @ValueSource(strings = {"tx-core", "tx-aspects", "tx-jdbc"})
    void aJarLacksOnlyNullnessAnnotationsThatNoOtherModuleSees(String module) throws IOException {
        Path classes = Checkout.ROOT.resolve(module + "/target/classes");
        Path jar = classes.resolveSibling(module + "-" + Checkout.VERSION + ".jar");
        List<String> names = Folders.filesIn(classes).stream()
                .map(file -> file.toString().replace('\\', '/'))
                .filter(name -> name.endsWith(".class") && !name.equals("module-info.class"))
                .toList();
        Set<String> visible = visibleAmong(names, classes, jar);
        assertThat(visible).isNotEmpty().hasSizeLessThan(names.size());

        try (FileSystem shipped = FileSystems.newFileSystem(jar)) {
            for (String name : names) {
                Path compiled = classes.resolve(name);
                if (visible.contains(name)) {
                    assertThat(listing(shipped.getPath(name)))
                            .as(name)
                            .containsExactlyElementsOf(listing(compiled).toList());
                } else if (!name.endsWith("/package-info.class")) {
                    assertThat(withoutNullness(shipped.getPath(name))).as(name).isEqualTo(withoutNullness(compiled));
                }
            }
        }
    }

    /** The exported packages, their public types, and the supertypes that those inherit members from. */
    private static Set<String> visibleAmong(List<String> names, Path classes, Path jar) throws IOException {
        ModuleDescriptor module =
                ModuleFinder.of(jar).findAll().iterator().next().descriptor();
        Set<String> visible = new HashSet<>();
        for (String name : names) {
            String packageName = name.substring(0, name.lastIndexOf('/')).replace('/', '.');
            boolean isPublic = (read(classes.resolve(name)).getAccess() & Opcodes.ACC_PUBLIC) != 0;
            if (module.exports().stream().anyMatch(export -> export.source().equals(packageName))
                    && (isPublic || name.endsWith("/package-info.class"))) {
                addWithSupertypes(name, classes, visible);
            }
        }
        return visible;
    }

    private static void addWithSupertypes(String name, Path classes, Set<String> visible) throws IOException {
        if (Files.exists(classes.resolve(name)) && visible.add(name)) {
            ClassReader type = read(classes.resolve(name));
            addWithSupertypes(type.getSuperName() + ".class", classes, visible);
            for (String implemented : type.getInterfaces()) {
                addWithSupertypes(implemented + ".class", classes, visible);
            }
        }
    }

    private static List<String> withoutNullness(Path classFile) throws IOException {
        return listing(classFile)
                .filter(line -> !line.strip().startsWith("@Lorg/jspecify/annotations/Nullable;"))
                .filter(line -> !line.strip().startsWith("@Lorg/jspecify/annotations/NonNull;"))
                .toList();
    }

    /** Members, code, frames, annotations, lines and local variables, with no index of the constant pool. */
    private static Stream<String> listing(Path classFile) throws IOException {
        StringWriter text = new StringWriter();
        read(classFile).accept(new TraceClassVisitor(new PrintWriter(text)), 0);
        return text.toString().lines();
    }

    private static ClassReader read(Path classFile) throws IOException {
        return new ClassReader(Files.readAllBytes(classFile));
    }
}
