package dev.txweave.javac;

import aj.org.objectweb.asm.ClassReader;
import aj.org.objectweb.asm.ClassVisitor;
import aj.org.objectweb.asm.ClassWriter;
import aj.org.objectweb.asm.Label;
import aj.org.objectweb.asm.MethodVisitor;
import aj.org.objectweb.asm.Opcodes;
import aj.org.objectweb.asm.commons.SerialVersionUIDAdder;
import java.lang.reflect.Modifier;
import java.util.HashSet;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Takes back what weaving does to a class's lines, its coverage, its relocation and its serial form. */
final class WovenClass extends ClassVisitor {
    private static final Pattern PART = Pattern.compile(".+_aroundBody\\d+(\\$advice)?");
    private static final String ADVICE = "$advice";
    private static final String RECORD = "java/lang/Record";

    private final Set<Integer> ownLines = new HashSet<>();
    private final Set<Object> ownConstants = new HashSet<>();
    private OptionalLong serialVersion = OptionalLong.empty();

    private WovenClass(ClassWriter writer, byte[] unwoven, boolean serializable) {
        super(Opcodes.ASM9, writer);
        ClassReader reader = new ClassReader(unwoven);
        reader.accept(new OwnCode(), ClassReader.SKIP_FRAMES);
        if (serializable && !Modifier.isInterface(reader.getAccess()) && !RECORD.equals(reader.getSuperName())) {
            reader.accept(new ImpliedSerialVersion(), ClassReader.SKIP_CODE);
        }
    }

    static byte[] finish(byte[] unwoven, byte[] woven, boolean serializable) {
        ClassReader reader = new ClassReader(woven);
        // Given the reader, the writer keeps the order of the constants, which the weaver's saved state relies on.
        ClassWriter writer = new ClassWriter(reader, 0);
        reader.accept(new WovenClass(writer, unwoven, serializable), 0);
        return writer.toByteArray();
    }

    /** Around advice moves the body of {@code m} to {@code m_aroundBodyN}, and is inlined as {@code …$advice}. */
    static boolean isPart(String method) {
        return PART.matcher(method).matches();
    }

    @Override
    public MethodVisitor visitMethod(
            int access, String name, String descriptor, @Nullable String signature, String @Nullable [] exceptions) {
        boolean isAdvice = isPart(name) && name.endsWith(ADVICE);
        // JaCoCo leaves synthetic methods out.
        int flags = isPart(name) && !isAdvice ? access & ~Opcodes.ACC_SYNTHETIC : access;
        boolean isInitializer = name.equals("<clinit>") || name.startsWith("ajc$preClinit");
        return new MethodVisitor(api, super.visitMethod(flags, name, descriptor, signature, exceptions)) {
            @Override
            public void visitLineNumber(int line, Label start) {
                if (!isAdvice && ownLines.contains(line)) {
                    super.visitLineNumber(line, start);
                }
            }

            /**
             * The weaver lists a method's parameter types in one string, where a tool that relocates finds only the
             * first. Class literals would do too, but an absent optional type would then fail the whole class.
             */
            @Override
            public void visitLdcInsn(Object constant) {
                if (!isInitializer || !(constant instanceof String list) || ownConstants.contains(list)) {
                    super.visitLdcInsn(constant);
                    return;
                }
                String[] pieces = list.split("(?=:)|(?<=:)", -1);
                super.visitLdcInsn(pieces[0]);
                for (int i = 1; i < pieces.length; i++) {
                    super.visitLdcInsn(pieces[i]);
                    visitMethodInsn(
                            Opcodes.INVOKEVIRTUAL,
                            "java/lang/String",
                            "concat",
                            "(Ljava/lang/String;)Ljava/lang/String;",
                            false);
                }
            }

            @Override
            public void visitMaxs(int stack, int locals) {
                super.visitMaxs(isInitializer ? stack + 1 : stack, locals);
            }
        };
    }

    @Override
    public void visitEnd() {
        if (serialVersion.isPresent()) {
            int access = Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC | Opcodes.ACC_FINAL | Opcodes.ACC_SYNTHETIC;
            visitField(access, "serialVersionUID", "J", null, serialVersion.getAsLong())
                    .visitEnd();
        }
        super.visitEnd();
    }

    /** Notes the default value, unless the class is an enum or declares its own. */
    private final class ImpliedSerialVersion extends SerialVersionUIDAdder {
        ImpliedSerialVersion() {
            super(Opcodes.ASM9, null);
        }

        @Override
        protected void addSVUID(long value) {
            serialVersion = OptionalLong.of(value);
        }
    }

    /** Notes what the compiler wrote. */
    private final class OwnCode extends ClassVisitor {
        OwnCode() {
            super(Opcodes.ASM9);
        }

        @Override
        public MethodVisitor visitMethod(
                int access, String name, String descriptor, @Nullable String signature, String @Nullable [] thrown) {
            return new MethodVisitor(Opcodes.ASM9) {
                @Override
                public void visitLineNumber(int line, Label start) {
                    ownLines.add(line);
                }

                @Override
                public void visitLdcInsn(Object constant) {
                    if (name.equals("<clinit>")) {
                        ownConstants.add(constant);
                    }
                }
            };
        }
    }
}
