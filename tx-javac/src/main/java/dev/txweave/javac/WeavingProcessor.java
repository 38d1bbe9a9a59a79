package dev.txweave.javac;

import com.sun.source.util.JavacTask;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Set;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.ProcessingEnvironment;
import javax.annotation.processing.RoundEnvironment;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.TypeElement;
import javax.tools.Diagnostic.Kind;
import org.jspecify.annotations.Nullable;

/**
 * The way into javac. It claims no annotation and generates no source: it is a processor because a plug-in cannot reach
 * the class path or the output folder.
 */
public final class WeavingProcessor extends AbstractProcessor {
    private static final String JAVACS_OWN = "com.sun.tools.javac.processing.JavacProcessingEnvironment";
    private static final int MOST_WRAPPERS = 8;

    private @Nullable Compilation compilation;

    /** For the service loader. */
    public WeavingProcessor() {}

    @Override
    public Set<String> getSupportedAnnotationTypes() {
        return Set.of("*");
    }

    @Override
    public Set<String> getSupportedOptions() {
        return Options.NAMES;
    }

    @Override
    public SourceVersion getSupportedSourceVersion() {
        return SourceVersion.latestSupported();
    }

    @Override
    public synchronized void init(ProcessingEnvironment given) {
        super.init(given);
        ProcessingEnvironment javac = unwrap(given, MOST_WRAPPERS);
        if (javac == null) {
            given.getMessager()
                    .printMessage(
                            Kind.WARNING,
                            "txweave: this compiler is not javac, so nothing is woven. Build with javac, or weave with"
                                    + " ajc or at load time.");
            return;
        }
        JavacTask task = JavacTask.instance(javac);
        ProcessorGuard.noteProcessorOf(task);
        try {
            compilation = new Compilation(javac, Options.of(given.getOptions()));
            task.addTaskListener(compilation);
        } catch (IllegalArgumentException invalid) {
            given.getMessager().printMessage(Kind.ERROR, "txweave: " + invalid.getMessage());
        }
    }

    @Override
    public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
        if (compilation != null) {
            compilation.noteInput(round.getRootElements());
        }
        return false;
    }

    /** Gradle wraps javac's environment in a delegate, and IntelliJ in a proxy. */
    private static @Nullable ProcessingEnvironment unwrap(ProcessingEnvironment environment, int depth) {
        if (environment.getClass().getName().equals(JAVACS_OWN)) {
            return environment;
        }
        Object holder =
                Proxy.isProxyClass(environment.getClass()) ? Proxy.getInvocationHandler(environment) : environment;
        for (Class<?> type = holder.getClass(); type != null && depth > 0; type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                if (valueOf(field, holder) instanceof ProcessingEnvironment inner) {
                    ProcessingEnvironment found = unwrap(inner, depth - 1);
                    if (found != null) {
                        return found;
                    }
                }
            }
        }
        return null;
    }

    private static @Nullable Object valueOf(Field field, Object holder) {
        try {
            return !Modifier.isStatic(field.getModifiers()) && field.trySetAccessible() ? field.get(holder) : null;
        } catch (IllegalAccessException closed) {
            return null;
        }
    }
}
