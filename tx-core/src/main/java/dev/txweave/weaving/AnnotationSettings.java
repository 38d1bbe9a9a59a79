package dev.txweave.weaving;

import dev.txweave.TransactionDefinition;
import dev.txweave.Transactional;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Reads {@link Transactional}. A bad attribute is an {@link IllegalArgumentException} that says what to change. */
final class AnnotationSettings {

    private AnnotationSettings() {}

    static String managerName(Transactional annotation) {
        String value = annotation.value();
        String alias = annotation.transactionManager();
        if (!value.isEmpty() && !alias.isEmpty() && !value.equals(alias)) {
            throw new IllegalArgumentException("value is \"" + value + "\" but transactionManager is \"" + alias
                    + "\". Both name the manager: keep one.");
        }
        String name = value.isEmpty() ? alias : value;
        if (!name.isEmpty() && name.isBlank()) {
            throw new IllegalArgumentException(
                    "The manager's name is blank. Give a registered name, or none for the default manager.");
        }
        return name;
    }

    static TransactionDefinition definition(Transactional annotation, String name) {
        TransactionDefinition.Builder builder = TransactionDefinition.builder()
                .name(name)
                .labels(annotation.label())
                .propagation(annotation.propagation())
                .isolation(annotation.isolation())
                .readOnly(annotation.readOnly())
                .retries(annotation.retries())
                .rollbackFor(annotation.rollbackFor())
                .rollbackForClassName(annotation.rollbackForClassName())
                .noRollbackFor(annotation.noRollbackFor())
                .noRollbackForClassName(annotation.noRollbackForClassName());
        Duration timeout = timeout(annotation.timeout(), annotation.timeoutString());
        return (timeout == null ? builder : builder.timeout(timeout)).build();
    }

    private static @Nullable Duration timeout(int seconds, String text) {
        if (!text.isEmpty()) {
            if (seconds != -1) {
                throw new IllegalArgumentException("Both timeout and timeoutString are set. Keep one.");
            }
            return TimeoutText.parse(text);
        }
        if (seconds < -1) {
            throw new IllegalArgumentException(
                    "timeout is " + seconds + ". Give a number of seconds, or -1 for the manager's default.");
        }
        return seconds == -1 ? null : Duration.ofSeconds(seconds);
    }
}
