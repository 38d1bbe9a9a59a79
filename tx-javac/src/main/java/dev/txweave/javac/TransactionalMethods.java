package dev.txweave.javac;

import aj.org.objectweb.asm.ClassReader;
import aj.org.objectweb.asm.ClassVisitor;
import aj.org.objectweb.asm.MethodVisitor;
import aj.org.objectweb.asm.Opcodes;
import com.sun.source.util.TreePath;
import java.io.IOException;
import java.nio.file.Files;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import javax.tools.Diagnostic.Kind;
import org.jspecify.annotations.Nullable;

/** Holds the weaver to what javac knows. It sees less: no source, and no annotation that a class file has dropped. */
final class TransactionalMethods {
    private final Map<String, Map<String, TreePath>> byClass = new LinkedHashMap<>();

    void add(String className, String method, TreePath place) {
        byClass.computeIfAbsent(className, key -> new LinkedHashMap<>()).putIfAbsent(method, place);
    }

    void reportThoseNotWoven(OutputFolder folder, Messages messages) throws IOException {
        for (Map.Entry<String, Map<String, TreePath>> entry : byClass.entrySet()) {
            String className = entry.getKey();
            if (!folder.isFresh(className)) {
                continue;
            }
            Set<String> woven = wovenIn(Files.readAllBytes(folder.fileOf(className)));
            entry.getValue().entrySet().stream()
                    .filter(method -> !woven.contains(method.getKey()))
                    .findFirst()
                    .ifPresent(method -> messages.print(
                            Kind.ERROR,
                            className + "." + method.getKey() + " is transactional, but the weaver cannot see the"
                                    + " annotation that makes it so. Annotate the method with @Transactional itself, or"
                                    + " compile and weave its supertypes and annotations first. If it is wrapped with"
                                    + " Weaving.proxy, add @SuppressWarnings(\"txweave\").",
                            method.getValue()));
        }
    }

    private static Set<String> wovenIn(byte[] classFile) {
        Set<String> names = new HashSet<>();
        ClassVisitor methods = new ClassVisitor(Opcodes.ASM9) {
            @Override
            public @Nullable MethodVisitor visitMethod(
                    int access, String name, String type, @Nullable String signature, String @Nullable [] thrown) {
                if (WovenClass.isPart(name)) {
                    names.add(name.substring(0, name.lastIndexOf("_aroundBody")));
                }
                return null;
            }
        };
        new ClassReader(classFile).accept(methods, ClassReader.SKIP_CODE);
        return names;
    }
}
