package dev.txweave.javac;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import aj.org.objectweb.asm.ClassReader;
import java.io.IOException;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * Which of a project's aspects are woven: its name rules, and those that the option names. The others are Spring's, or
 * an agent's. Their annotations are hidden from the weaver, which refuses some of what Spring allows.
 */
final class ProjectAspects {
    private static final String RULES = "dev/txweave/aspects/NameRulesAspect";
    private static final String ANNOTATIONS = "Lorg/aspectj/lang/annotation/";

    /** As long as the real text, so that nothing in the class file moves. */
    private static final String DISGUISE = "Lorg/aspectj/lang/ANNOTATION/";

    private final Map<String, byte[]> classes;
    private final CompilerPaths paths;
    private final Set<String> woven = new TreeSet<>();
    private final Set<String> hidden = new TreeSet<>();

    ProjectAspects(Map<String, byte[]> classes, CompilerPaths paths, List<String> named) throws IOException {
        this.classes = classes;
        this.paths = paths;
        woven.addAll(named);
        for (Map.Entry<String, byte[]> entry : classes.entrySet()) {
            byte[] bytes = entry.getValue();
            if (OutputFolder.mentions(bytes, ANNOTATIONS)) {
                hidden.add(entry.getKey());
                if (OutputFolder.mentions(bytes, ANNOTATIONS + "Aspect;") && hasRules(new ClassReader(bytes))) {
                    woven.add(entry.getKey());
                }
            }
        }
        showWhatTheWovenOnesName();
    }

    private boolean hasRules(ClassReader type) throws IOException {
        String parent = Modifier.isAbstract(type.getAccess()) ? null : type.getSuperName();
        while (parent != null && !parent.equals(RULES) && !parent.startsWith("java/")) {
            String name = parent.replace('/', '.');
            byte[] bytes = classes.containsKey(name) ? classes.get(name) : paths.read(name);
            parent = bytes == null ? null : new ClassReader(bytes).getSuperName();
        }
        return RULES.equals(parent);
    }

    /** An aspect needs its superclasses, and the classes whose pointcuts it refers to. */
    private void showWhatTheWovenOnesName() {
        hidden.removeAll(woven);
        Deque<String> shown = new ArrayDeque<>(woven);
        while (!shown.isEmpty()) {
            byte[] bytes = classes.getOrDefault(shown.pop(), new byte[0]);
            for (String name : List.copyOf(hidden)) {
                if (OutputFolder.mentions(bytes, name.replaceFirst(".*[.$]", ""))) {
                    hidden.remove(name);
                    shown.push(name);
                }
            }
        }
    }

    Set<String> woven() {
        return woven;
    }

    byte[] hide(String className, byte[] bytes) {
        return hidden.contains(className) ? replace(bytes, ANNOTATIONS, DISGUISE) : bytes;
    }

    byte[] reveal(String className, byte[] bytes) {
        return hidden.contains(className) ? replace(bytes, DISGUISE, ANNOTATIONS) : bytes;
    }

    private static byte[] replace(byte[] bytes, String from, String to) {
        return new String(bytes, ISO_8859_1).replace(from, to).getBytes(ISO_8859_1);
    }
}
