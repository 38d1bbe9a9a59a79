package dev.txweave.spring.internal.calls;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.asm.AnnotationVisitor;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.SpringAsmInfo;
import org.springframework.asm.Type;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.util.ClassUtils;

/** The methods that kotlinc makes around a function. They have copies of its annotations, and would each open a scope. */
final class KotlinForwarders {
    private KotlinForwarders() {}

    /** Whether the method does no more than call the function. */
    static boolean include(Method method) {
        Method declared = functionWhoseBodyIs(method);
        return declared != null ? declared.isDefault() : callsCompanion(method) || isOverload(method);
    }

    /** Without JVM default methods, the body of an interface's function is static, and takes the object first. */
    static @Nullable Method functionWhoseBodyIs(Method method) {
        Class<?>[] parameters = method.getParameterTypes();
        return isStatic(method)
                        && parameters.length > 0
                        && method.getDeclaringClass().getName().equals(parameters[0].getName() + "$DefaultImpls")
                ? ClassUtils.getMethodIfAvailable(
                        parameters[0], method.getName(), Arrays.copyOfRange(parameters, 1, parameters.length))
                : null;
    }

    private static boolean callsCompanion(Method method) {
        return isStatic(method)
                && isJvmStatic(method)
                && Stream.of(method.getDeclaringClass().getDeclaredClasses())
                        .flatMap(companion -> Stream.of(companion.getDeclaredMethods()))
                        .anyMatch(real -> real.getName().equals(method.getName())
                                && Arrays.equals(real.getParameterTypes(), method.getParameterTypes())
                                && !isStatic(real)
                                && isJvmStatic(real));
    }

    private static boolean isJvmStatic(Method method) {
        return MergedAnnotations.from(method).isPresent("kotlin.jvm.JvmStatic");
    }

    private static boolean isStatic(Method method) {
        return Modifier.isStatic(method.getModifiers());
    }

    /** The function has a twin that fills in its defaults. An overload calls that, and has no twin of its own. */
    private static boolean isOverload(Method method) {
        Class<?> owner = method.getDeclaringClass();
        String twin = method.getName() + "$default";
        byte[] file = Stream.of(owner.getDeclaredMethods())
                        .anyMatch(sibling -> sibling.getName().equals(twin))
                ? WovenClasses.classFileOf(owner)
                : null;
        if (file == null) {
            return false;
        }
        Overload overload = new Overload(method, twin);
        new ClassReader(file).accept(overload, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
        return overload.annotated && overload.callsTwin && !overload.hasTwin;
    }

    /** Reflection shows neither {@code JvmOverloads} nor calls. */
    private static final class Overload extends ClassVisitor {
        private final Method method;
        private final String twin;

        /** How the descriptors begin of its own twin, and of the parts to which the weaver has moved its body. */
        private final String parameters;

        private boolean annotated;
        private boolean callsTwin;
        private boolean hasTwin;

        Overload(Method method, String twin) {
            super(SpringAsmInfo.ASM_VERSION);
            this.method = method;
            this.twin = twin;
            String own = Type.getMethodDescriptor(method);
            parameters =
                    "(" + (isStatic(method) ? "" : method.getDeclaringClass().descriptorString())
                            + own.substring(1, own.indexOf(')'));
        }

        @Override
        public @Nullable MethodVisitor visitMethod(
                int access, String name, String descriptor, @Nullable String signature, String @Nullable [] throwing) {
            hasTwin |= name.equals(twin) && descriptor.startsWith(parameters + "ILjava/lang/Object;)");
            boolean isItself = name.equals(method.getName()) && descriptor.equals(Type.getMethodDescriptor(method));
            boolean isPart = name.startsWith(method.getName() + "_aroundBody")
                    && (descriptor.startsWith(parameters + ")") || descriptor.startsWith(parameters + "Lorg/aspectj/"));
            return isItself || isPart ? new Body() : null;
        }

        private final class Body extends MethodVisitor {
            Body() {
                super(SpringAsmInfo.ASM_VERSION);
            }

            @Override
            public @Nullable AnnotationVisitor visitAnnotation(String descriptor, boolean visible) {
                annotated |= descriptor.equals("Lkotlin/jvm/JvmOverloads;");
                return null;
            }

            @Override
            public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
                callsTwin |= name.equals(twin);
            }
        }
    }
}
