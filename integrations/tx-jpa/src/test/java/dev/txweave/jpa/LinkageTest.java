package dev.txweave.jpa;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.invoke.MethodType;
import java.lang.reflect.Executable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.asm.ClassReader;

/** Resolves all that the module's classes link to in Hibernate and JPA, also on paths that no test takes. */
class LinkageTest {
    private static final int CLASS = 7;
    private static final int FIELD = 9;
    private static final int METHOD = 10;
    private static final int INTERFACE_METHOD = 11;

    private final List<String> found = new ArrayList<>();
    private final List<String> missing = new ArrayList<>();

    @Test
    void everyClassFieldAndMethodExistsInThisVersion() throws Exception {
        Path folder = Path.of(JpaBackend.class.getResource("JpaBackend.class").toURI())
                .getParent();
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                check(new ClassReader(Files.readAllBytes(file)));
            }
        }
        assertThat(missing).isEmpty();
        assertThat(found).contains("org/hibernate/SessionBuilder.openSession()Lorg/hibernate/Session;");
    }

    private void check(ClassReader pool) throws ReflectiveOperationException {
        char[] buffer = new char[pool.getMaxStringLength()];
        for (int entry = 1; entry < pool.getItemCount(); entry++) {
            int at = pool.getItem(entry);
            int tag = at == 0 ? 0 : pool.readByte(at - 1);
            if (tag != CLASS && tag != FIELD && tag != METHOD && tag != INTERFACE_METHOD) {
                continue;
            }
            String owner = tag == CLASS ? pool.readUTF8(at, buffer) : pool.readClass(at, buffer);
            if (!owner.startsWith("org/hibernate/") && !owner.startsWith("jakarta/")) {
                continue;
            }
            Class<?> type =
                    Class.forName(owner.replace('/', '.'), false, getClass().getClassLoader());
            if (tag != CLASS) {
                int member = pool.getItem(pool.readUnsignedShort(at + 2));
                String signature = pool.readUTF8(member, buffer) + pool.readUTF8(member + 2, buffer);
                boolean exists = signaturesOf(type).anyMatch(signature::equals)
                        && (tag == FIELD || type.isInterface() == (tag == INTERFACE_METHOD));
                (exists ? found : missing).add(owner + "." + signature);
            }
        }
    }

    private static Stream<String> signaturesOf(Class<?> type) {
        List<String> all = new ArrayList<>();
        Stream.of(type.getFields())
                .forEach(field -> all.add(field.getName() + field.getType().descriptorString()));
        Stream.of(type.getConstructors())
                .forEach(constructor -> all.add("<init>" + descriptor(void.class, constructor)));
        Stream.concat(Stream.of(type.getMethods()), Stream.of(Object.class.getMethods()))
                .forEach(method -> all.add(method.getName() + descriptor(method.getReturnType(), method)));
        return all.stream();
    }

    private static String descriptor(Class<?> result, Executable member) {
        return MethodType.methodType(result, member.getParameterTypes()).toMethodDescriptorString();
    }
}
