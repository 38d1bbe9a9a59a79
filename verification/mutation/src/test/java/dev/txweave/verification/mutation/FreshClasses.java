package dev.txweave.verification.mutation;

import java.net.URL;
import java.net.URLClassLoader;

/**
 * Loads the weaving tests anew. txweave looks an annotation up once per class, so with classes that stay, a mutant of
 * the lookup would either never run or leave its wrong answer to the mutants after it.
 */
final class FreshClasses extends URLClassLoader {
    private static final String PACKAGE = "dev.txweave.verification.weaving.";

    private FreshClasses(Class<?> test) {
        super(new URL[] {test.getProtectionDomain().getCodeSource().getLocation()}, test.getClassLoader());
    }

    static ClassLoader loaderFor(Class<?> test) {
        return test.getName().startsWith(PACKAGE) ? new FreshClasses(test) : test.getClassLoader();
    }

    @Override
    protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (!name.startsWith(PACKAGE) && !name.startsWith("com.example.")) {
            return super.loadClass(name, resolve);
        }
        Class<?> loaded = findLoadedClass(name);
        return loaded != null ? loaded : findClass(name);
    }
}
