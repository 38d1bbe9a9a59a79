package dev.txweave.spring.internal.calls;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** Which of the two aspects for annotations a class is woven with. */
public final class WovenClasses {
    private static final String BODY = "_aroundBody";
    private static final String SPRINGS = "dev/txweave/spring/SpringTransactionAspect";
    private static final String OURS = "dev/txweave/aspects/TransactionAspect";

    private static final ClassValue<Set<String>> ASPECTS = new ClassValue<>() {
        @Override
        protected Set<String> computeValue(Class<?> type) {
            byte[] file = classFileOf(type);
            String text = file == null ? "" : new String(file, StandardCharsets.ISO_8859_1);
            // Only reflection shows what an agent has woven, and not whose advice it is.
            boolean atLoadTime = !text.contains(BODY)
                    && Stream.of(type.getDeclaredMethods())
                            .anyMatch(method -> method.getName().contains(BODY));
            return Stream.of(SPRINGS, OURS)
                    .filter(aspect -> atLoadTime || (text.contains(BODY) && text.contains(aspect)))
                    .collect(Collectors.toUnmodifiableSet());
        }
    };

    private WovenClasses() {}

    public static boolean serves(Class<?> type, Placement placement) {
        return ASPECTS.get(type).contains(placement == Placement.OURS ? OURS : SPRINGS);
    }

    public static byte @Nullable [] classFileOf(Class<?> type) {
        try (InputStream file = type.getResourceAsStream(ClassUtils.getClassFileName(type))) {
            return file == null ? null : file.readAllBytes();
        } catch (IOException unreadable) {
            return null;
        }
    }
}
