package dev.txweave.weaving;

import dev.txweave.IllegalTransactionStateException;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;

/**
 * Reflection drops an annotation whose class is absent, and says nothing. Jakarta's often is, since builds mark its jar
 * as provided. So before a method is taken to have no annotation, the class files are asked.
 */
final class LostAnnotations {
    private static final ClassValue<Boolean> HAS_LOST_JAKARTA = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            ClassFile file = Declaration.isPlatform(type) ? null : ClassFile.of(type);
            if (file == null || !file.hasText("Ljakarta/transaction/Transactional;")) {
                return false;
            }
            try {
                Class.forName(JakartaSettings.ANNOTATION, false, type.getClassLoader());
                return false;
            } catch (ClassNotFoundException absent) {
                return true;
            }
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
        if (HAS_LOST_JAKARTA.get(source)) {
            throw new IllegalTransactionStateException(Methods.nameOf(method) + " cannot run, because "
                    + source.getName() + " uses @" + JakartaSettings.ANNOTATION + ", which cannot be read without its"
                    + " jar. Put jakarta.transaction-api on the run-time class path.");
        }
    }
}
