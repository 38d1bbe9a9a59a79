package dev.txweave.verification.mutation;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.pitest.boot.HotSwapAgent;

/** PIT leaves a class's last mutant in place. Within {@link Batches}, that would fail the tests of every later class. */
final class EarlierMutants implements ClassFileTransformer {
    private final Set<Class<?>> mutated = ConcurrentHashMap.newKeySet();
    private volatile String current = "";

    static EarlierMutants watch() {
        EarlierMutants mutants = new EarlierMutants();
        HotSwapAgent.addTransformer(mutants);
        return mutants;
    }

    @Override
    public byte[] transform(
            ClassLoader loader, String name, Class<?> redefined, ProtectionDomain domain, byte[] bytes) {
        if (redefined != null && name.startsWith("dev/txweave/")) {
            mutated.add(redefined);
            current = redefined.getName();
        }
        return null;
    }

    void undo() {
        String kept = current;
        for (Class<?> type : List.copyOf(mutated)) {
            if (!type.getName().equals(kept)) {
                restore(type);
                mutated.remove(type);
            }
        }
        current = kept;
    }

    private static void restore(Class<?> type) {
        try (InputStream original =
                ClassLoader.getSystemResourceAsStream(type.getName().replace('.', '/') + ".class")) {
            if (!HotSwapAgent.hotSwap(type, original.readAllBytes())) {
                throw new IllegalStateException(type + " could not be restored");
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
