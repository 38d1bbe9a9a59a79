package dev.txweave.javac;

import aj.org.objectweb.asm.Attribute;
import aj.org.objectweb.asm.ByteVector;
import aj.org.objectweb.asm.ClassReader;
import aj.org.objectweb.asm.ClassVisitor;
import aj.org.objectweb.asm.ClassWriter;
import aj.org.objectweb.asm.Opcodes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.aspectj.apache.bcel.classfile.ClassParser;
import org.aspectj.apache.bcel.classfile.JavaClass;
import org.aspectj.apache.bcel.classfile.Unknown;
import org.aspectj.weaver.AjAttribute.WeaverState;
import org.aspectj.weaver.AjAttribute.WeaverVersionInfo;
import org.aspectj.weaver.VersionedDataInputStream;
import org.aspectj.weaver.WeaverStateInfo;
import org.aspectj.weaver.bcel.BcelConstantPoolReader;
import org.jspecify.annotations.Nullable;

/**
 * The checksums of a class before and after weaving, kept in an attribute of the woven class. They tell a later build
 * that tx-javac wove it, and whether it needs writing again, even if another bytecode tool has changed it since.
 */
record Stamp(int unwoven, int woven) {
    private static final String NAME = "dev.txweave.javac.Stamp";

    static Stamp of(byte[] unwoven, byte[] woven) {
        return new Stamp(checksum(unwoven), checksum(woven));
    }

    /** Returns null for a class that tx-javac did not weave. */
    static @Nullable Stamp on(byte[] classFile) throws IOException {
        byte[] content = OutputFolder.mentions(classFile, NAME) ? attribute(parse(classFile), NAME) : null;
        if (content == null) {
            return null;
        }
        ByteBuffer numbers = ByteBuffer.wrap(content);
        return new Stamp(numbers.getInt(), numbers.getInt());
    }

    byte[] putOn(byte[] classFile) {
        ClassReader reader = new ClassReader(classFile);
        ClassWriter writer = new ClassWriter(reader, 0);
        reader.accept(
                new ClassVisitor(Opcodes.ASM9, writer) {
                    @Override
                    public void visitEnd() {
                        visitAttribute(new Attribute(NAME) {
                            @Override
                            protected ByteVector write(ClassWriter to, byte[] code, int length, int stack, int locals) {
                                return new ByteVector().putInt(unwoven).putInt(woven);
                            }
                        });
                        super.visitEnd();
                    }
                },
                0);
        return writer.toByteArray();
    }

    /**
     * The bytes that the compiler wrote. The weaver saves them as a difference from the woven class's constants, so this
     * returns null if another tool has rearranged those.
     */
    byte @Nullable [] restore(byte[] classFile) throws IOException {
        JavaClass parsed = parse(classFile);
        byte[] state = attribute(parsed, WeaverState.AttributeName);
        if (state == null) {
            return null;
        }
        try (VersionedDataInputStream in = new VersionedDataInputStream(
                new ByteArrayInputStream(state), new BcelConstantPoolReader(parsed.getConstantPool()))) {
            in.setVersion(new WeaverVersionInfo());
            byte[] restored = WeaverStateInfo.read(in, null).getUnwovenClassFileData(classFile);
            return checksum(restored) == unwoven ? restored : null;
        } catch (IOException | RuntimeException rearranged) {
            return null;
        }
    }

    /** Whether any AspectJ weaver has been at the class, also if a tool has dropped its attributes since. */
    static boolean isWoven(byte[] classFile) throws IOException {
        if (!OutputFolder.mentions(classFile, "aspectj")) {
            return false;
        }
        JavaClass parsed = parse(classFile);
        return attribute(parsed, WeaverState.AttributeName) != null
                || Stream.of(parsed.getMethods()).anyMatch(method -> WovenClass.isPart(method.getName()));
    }

    private static JavaClass parse(byte[] classFile) throws IOException {
        return new ClassParser(new ByteArrayInputStream(classFile), "").parse();
    }

    private static byte @Nullable [] attribute(JavaClass type, String name) {
        for (var attribute : type.getAttributes()) {
            if (attribute instanceof Unknown unknown && unknown.getName().equals(name)) {
                return unknown.getBytes();
            }
        }
        return null;
    }

    private static int checksum(byte[] bytes) {
        CRC32 sum = new CRC32();
        sum.update(bytes);
        return (int) sum.getValue();
    }
}
