package dev.txweave.spring.internal.boot;

import dev.txweave.spring.internal.calls.Site;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.security.CodeSource;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.asm.ClassReader;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.util.ClassUtils;

/** The classes that the application's own build compiles, and so could weave. */
final class ApplicationClasses {
    private final List<String> packages;
    private final @Nullable ClassLoader loader;
    private final Set<String> placesOfTests = new HashSet<>();

    ApplicationClasses(ConfigurableListableBeanFactory beans) {
        loader = beans.getBeanClassLoader();
        packages = AutoConfigurationPackages.has(beans)
                ? AutoConfigurationPackages.get(beans).stream()
                        .filter(name -> !name.isEmpty())
                        .toList()
                : List.of();
    }

    boolean includes(Class<?> type) {
        return isInFolder(type)
                || packages.stream().anyMatch(name -> type.getName().startsWith(name + "."));
    }

    /** Builds often weave no test classes. It knows the tests that {@link #thatMayBeAnnotated} has met. */
    boolean isMainCode(Class<?> type) {
        return includes(type) && !placesOfTests.contains(placeOf(type));
    }

    /** In the output of a build, or among the classes of a fat jar. */
    static boolean isInFolder(Class<?> type) {
        String place = placeOf(type);
        return (place.startsWith("file:") && place.endsWith("/")) || place.contains("BOOT-INF/classes");
    }

    private static String placeOf(Class<?> type) {
        CodeSource source = type.getProtectionDomain().getCodeSource();
        return source == null ? "" : String.valueOf(source.getLocation());
    }

    /** Loads only the classes whose files speak of transactions, and one test for each place that has some. */
    List<Class<?>> thatMayBeAnnotated() {
        List<Class<?>> found = new ArrayList<>();
        PathMatchingResourcePatternResolver resolver = new PathMatchingResourcePatternResolver(loader);
        try {
            for (String name : packages) {
                for (Resource file : resolver.getResources("classpath*:" + name.replace('.', '/') + "/**/*.class")) {
                    examine(file.getContentAsByteArray(), found);
                }
            }
        } catch (IOException failure) {
            throw new UncheckedIOException("The application's classes cannot be checked for weaving", failure);
        }
        return found;
    }

    private void examine(byte[] file, List<Class<?>> found) {
        String text = new String(file, StandardCharsets.ISO_8859_1);
        boolean mayBeTest = text.contains("org/junit/") || text.contains("org/testng/");
        boolean mayBeAnnotated = text.contains("/Transactional;") || text.contains("dev/txweave/spring/Spring");
        if (!mayBeAnnotated && !(mayBeTest && placesOfTests.isEmpty())) {
            return;
        }
        try {
            Class<?> type =
                    ClassUtils.forName(new ClassReader(file).getClassName().replace('/', '.'), loader);
            if (mayBeTest && Site.isTest(type)) {
                placesOfTests.add(placeOf(type));
            } else if (mayBeAnnotated && !type.isAnnotation()) {
                found.add(type);
            }
        } catch (ClassNotFoundException | LinkageError | IllegalArgumentException expected) {
            // A class that cannot be loaded cannot run either.
        }
    }
}
