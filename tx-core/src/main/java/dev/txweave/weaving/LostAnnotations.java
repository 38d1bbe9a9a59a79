package dev.txweave.weaving;

import dev.txweave.IllegalTransactionStateException;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.security.CodeSource;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reflection drops an annotation whose class is absent, and says nothing. Jakarta's often is, since builds mark its jar
 * as provided. So before a method is taken to have no annotation, the class files are asked. A shrinker may have
 * stripped it from those too.
 */
final class LostAnnotations {
    static final String HOW_TO_KEEP = "Give the shrinker the rules in tx-core's META-INF/proguard/txweave.pro.";

    /** The annotations of other frameworks that a class file names. */
    private static final ClassValue<Set<String>> NAMED = new ClassValue<>() {
        @Override
        protected Set<String> computeValue(Class<?> type) {
            ClassFile file = Declaration.isPlatform(type) ? null : ClassFile.of(type);
            Set<String> named = new HashSet<>();
            for (String name : List.of(
                    JakartaSettings.ANNOTATION, ForeignAnnotation.SPRING, ForeignAnnotation.JAVAX, Aliases.ALIAS_FOR)) {
                if (file != null && file.hasText(descriptorOf(name))) {
                    named.add(name);
                }
            }
            return named;
        }
    };

    private static final ClassValue<Boolean> IS_STRIPPED = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return hasNoReasonToBeWoven(type);
        }
    };

    private LostAnnotations() {}

    static void check(Method method) {
        checkComposed(method, method.getDeclaredAnnotations());
        for (Supertype supertype : Supertype.hierarchyOf(method.getDeclaringClass())) {
            if (!Declaration.isPlatform(supertype.type())) {
                check(method, supertype.type());
                checkComposed(method, supertype.type().getDeclaredAnnotations());
            }
        }
    }

    private static void checkComposed(Method method, Annotation[] annotations) {
        for (Annotation annotation : annotations) {
            check(method, annotation.annotationType());
        }
    }

    private static void check(Method method, Class<?> source) {
        if (isLost(JakartaSettings.ANNOTATION, source)) {
            throw new IllegalTransactionStateException(Methods.nameOf(method) + " cannot run, because "
                    + source.getName() + " uses @" + JakartaSettings.ANNOTATION + ", which cannot be read without its"
                    + " jar. Put jakarta.transaction-api on the run-time class path.");
        }
    }

    static boolean isLost(String annotation, Class<?> user) {
        return NAMED.get(user).contains(annotation) && StandIns.find(annotation, user) == null;
    }

    /** As {@link ClassFile#constantsOf}, for an annotation that reflection has dropped from that place. */
    static @Nullable String constantsOf(String annotation, AnnotatedElement place) {
        Class<?> owner = Declaration.ownerOf(place);
        ClassFile file = isLost(annotation, owner) ? ClassFile.of(owner) : null;
        String member = place instanceof Method method ? method.getName() + Methods.descriptorOf(method) : "";
        return file == null ? null : file.constantsOf(member, descriptorOf(annotation));
    }

    private static String descriptorOf(String className) {
        return String.join("", "L", className.replace('.', '/'), ";");
    }

    /** For a method that the aspect for annotations advises, and that no annotation reaches. */
    static void checkNotStripped(Method method) {
        if (!Supertype.isOverridable(method) || IS_STRIPPED.get(method.getDeclaringClass())) {
            throw stripped(method);
        }
    }

    static IllegalTransactionStateException stripped(Method method) {
        return new IllegalTransactionStateException(Methods.nameOf(method) + " cannot run, because it was woven for an"
                + " annotation that has been stripped since. " + HOW_TO_KEEP
                + " If you took the annotation off a supertype, rebuild this class.");
    }

    /** Such a method is advised only because it might override an annotated one, so the hierarchy must have one. */
    private static boolean hasNoReasonToBeWoven(Class<?> type) {
        ClassFile file = ClassFile.of(type);
        // Where a shrinker has left no annotation at all, one in a library that it did not process proves nothing.
        boolean bare = file != null
                && isShrunk(file)
                && !file.hasText(ClassFile.ANNOTATIONS)
                && !file.hasText("RuntimeInvisibleAnnotations");
        // A class that implements TransactionalType by hand is advised, and has none of the weaver's marks.
        boolean unmarked = file != null && !isShrunk(file);
        boolean hasParent = false;
        for (AnnotatedElement place : Declaration.placesIn(type)) {
            if (place instanceof Class<?> supertype) {
                ClassFile other = ClassFile.of(supertype);
                unmarked &= other == null || !other.hasText("Ldev/txweave/aspects/Marks$Marked;");
                hasParent |= supertype.getName().equals("dev.txweave.aspects.TransactionalType");
            }
            if (Declaration.on(place) != null
                    && (!bare || Objects.equals(sourceOf(type), sourceOf(Declaration.ownerOf(place))))) {
                return false;
            }
        }
        return !(hasParent && unmarked);
    }

    private static boolean isShrunk(ClassFile file) {
        return file.hasText("ajc$tjp_0") && !file.hasText("org.aspectj.weaver.WeaverState");
    }

    private static @Nullable CodeSource sourceOf(Class<?> type) {
        return type.getProtectionDomain().getCodeSource();
    }
}
