package dev.txweave.weaving;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.reflect.MalformedParameterizedTypeException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Lets reflection read a class whose methods name an absent type, which it otherwise refuses as a whole. This loader
 * defines a twin of the class, and an empty interface for each absent type. A twin is only read, never initialized.
 */
final class StandIns extends ClassLoader {
    private static final ClassValue<StandIns> LOADERS = new ClassValue<>() {
        @Override
        protected StandIns computeValue(Class<?> type) {
            return new StandIns(type);
        }
    };

    private final Class<?> root;

    private StandIns(Class<?> root) {
        super(root.getClassLoader());
        this.root = root;
    }

    /** Reads the class, or else its twin. If that fails too, the first failure is thrown. */
    static <T> T read(Class<?> type, Function<Class<?>, T> reader) {
        try {
            return reader.apply(type);
        } catch (NoClassDefFoundError | TypeNotPresentException absent) {
            try {
                return reader.apply(LOADERS.get(type).loadClass(type.getName()));
            } catch (ClassNotFoundException | LinkageError | MalformedParameterizedTypeException unreadable) {
                throw absent;
            }
        }
    }

    /** Any library's class can be on the stack, and many name absent types. Few are worth a twin. */
    static boolean namesTransactional(@Nullable Class<?> type) {
        ClassFile file = type == null || Declaration.isPlatform(type) ? null : ClassFile.of(type);
        if (type == null || file == null) {
            return false;
        }
        boolean named = file.hasTextEndingIn("/Transactional;") || namesTransactional(type.getSuperclass());
        for (Class<?> parent : type.getInterfaces()) {
            named = named || namesTransactional(parent);
        }
        return named;
    }

    /** The real class of that name, as the given class or twin sees it. Null if there is none. */
    static @Nullable Class<?> find(String name, Class<?> from) {
        try {
            return Class.forName(name, false, realLoaderOf(from));
        } catch (ClassNotFoundException | NoClassDefFoundError absent) {
            return null;
        }
    }

    static @Nullable ClassLoader realLoaderOf(Class<?> type) {
        return type.getClassLoader() instanceof StandIns twins ? twins.getParent() : type.getClassLoader();
    }

    @Override
    protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        Class<?> known = findLoadedClass(name);
        if (known != null) {
            return known;
        }
        Class<?> real = find(name, root);
        if (real != null && staysReal(real)) {
            return real;
        }
        try {
            byte[] bytes = real == null ? emptyInterface(name) : ClassFile.bytesOf(real);
            return bytes == null ? super.loadClass(name, resolve) : defineClass(name, bytes, 0, bytes.length);
        } catch (IOException unreadable) {
            throw new ClassNotFoundException(name, unreadable);
        }
    }

    /** Annotations and their values reach the running program. All else needs a twin, to share its twins' package. */
    private boolean staysReal(Class<?> real) {
        return real.getClassLoader() == null
                || getPlatformClassLoader().equals(real.getClassLoader())
                || (!real.isAssignableFrom(root)
                        && (real.isAnnotation() || real.isEnum() || Throwable.class.isAssignableFrom(real)));
    }

    private static byte[] emptyInterface(String name) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        out.writeLong(0xCAFEBABE_0000_0034L);
        out.writeShort(5);
        int constant = 1;
        for (String type : new String[] {name, "java.lang.Object"}) {
            out.writeByte(1);
            out.writeUTF(type.replace('.', '/'));
            out.writeByte(7);
            out.writeShort(constant);
            constant += 2;
        }
        out.writeShort(0x0601); // public abstract interface
        out.writeShort(2);
        out.writeShort(4);
        out.writeLong(0); // no interfaces, fields, methods or attributes
        return bytes.toByteArray();
    }
}
