package dev.txweave.spring.internal.boot;

import dev.txweave.spring.internal.calls.WovenClasses;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.Handle;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.asm.SpringAsmInfo;
import org.springframework.asm.Type;
import org.springframework.util.ClassUtils;

/** The methods that a class calls on itself, read from its class files when they are first asked for. */
final class SelfCalls {
    private final Class<?> type;
    private final Set<String> ownTypes = new HashSet<>();
    private @Nullable Set<String> called;

    SelfCalls(Class<?> type) {
        this.type = type;
    }

    boolean include(Method method) {
        if (called == null) {
            called = read();
        }
        return called.contains(method.getName() + Type.getMethodDescriptor(method));
    }

    private Set<String> read() {
        Set<Class<?>> hierarchy = new LinkedHashSet<>(ClassUtils.getAllInterfacesForClassAsSet(type));
        for (Class<?> part = type; part != null; part = part.getSuperclass()) {
            hierarchy.add(part);
        }
        hierarchy.removeIf(part -> part.getName().startsWith("java."));
        hierarchy.forEach(part -> ownTypes.add(Type.getInternalName(part)));
        Set<String> found = new HashSet<>();
        for (Class<?> part : hierarchy) {
            for (Class<?> member : withInnerClasses(part)) {
                byte[] file = WovenClasses.classFileOf(member);
                if (file != null) {
                    new ClassReader(file).accept(new Reader(found), ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
                }
            }
        }
        return found;
    }

    /** Those that have an enclosing instance. */
    private static List<Class<?>> withInnerClasses(Class<?> outer) {
        return Stream.of(outer.getNestMembers())
                .filter(member -> member == outer
                        || (member.getEnclosingClass() == outer && !Modifier.isStatic(member.getModifiers())))
                .toList();
    }

    private final class Reader extends ClassVisitor {
        private final Set<String> found;

        Reader(Set<String> found) {
            super(SpringAsmInfo.ASM_VERSION);
            this.found = found;
        }

        @Override
        public @Nullable MethodVisitor visitMethod(
                int access, String name, String descriptor, @Nullable String signature, String @Nullable [] throwing) {
            // A bridge only passes on a call from outside, and a static method has no object of its own to call.
            boolean hasSelf = (access & Opcodes.ACC_STATIC) == 0 || name.contains("_aroundBody");
            return (access & Opcodes.ACC_BRIDGE) == 0 && hasSelf ? new Calls(found, name) : null;
        }
    }

    /** A call on the own type is on {@code this}, unless the code has just fetched another object of that type. */
    private final class Calls extends MethodVisitor {
        private final Set<String> found;
        private final String caller;
        private int others;

        Calls(Set<String> found, String caller) {
            super(SpringAsmInfo.ASM_VERSION);
            this.found = found;
            this.caller = caller;
        }

        @Override
        public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
            if ((opcode == Opcodes.GETFIELD || opcode == Opcodes.GETSTATIC) && !name.startsWith("this$")) {
                fetched(Type.getType(descriptor));
            }
        }

        @Override
        public void visitTypeInsn(int opcode, String name) {
            if (opcode == Opcodes.CHECKCAST) {
                fetched(Type.getObjectType(name));
            }
        }

        @Override
        public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
            boolean passesOnToSuper = opcode == Opcodes.INVOKESPECIAL && caller.startsWith(name);
            if (opcode != Opcodes.INVOKESTATIC && !passesOnToSuper) {
                call(owner, name, descriptor);
            }
            fetched(Type.getReturnType(descriptor));
        }

        @Override
        public void visitInvokeDynamicInsn(String name, String descriptor, Handle bootstrap, Object... arguments) {
            for (Object argument : arguments) {
                if (argument instanceof Handle target && target.getTag() != Opcodes.H_INVOKESTATIC) {
                    call(target.getOwner(), target.getName(), target.getDesc());
                }
            }
        }

        private void fetched(Type value) {
            if (value.getSort() == Type.OBJECT && ownTypes.contains(value.getInternalName())) {
                others++;
            }
        }

        private void call(String owner, String name, String descriptor) {
            if (!ownTypes.contains(owner)) {
                return;
            }
            if (others > 0) {
                others--;
            } else {
                found.add(name + descriptor);
            }
        }
    }
}
