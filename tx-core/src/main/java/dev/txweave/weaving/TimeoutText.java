package dev.txweave.weaving;

import java.time.Duration;
import java.time.format.DateTimeParseException;
import org.jspecify.annotations.Nullable;

/** Parses {@code timeoutString}: seconds, an ISO-8601 duration, or a system property that holds either. */
final class TimeoutText {
    private static final String FIX = " Give seconds (5), an ISO-8601 duration (PT0.5S), -1 for the manager's default,"
            + " or ${system.property:default}.";

    private TimeoutText() {}

    /** Returns null for the manager's default. */
    static @Nullable Duration parse(String text) {
        String value = resolve(text.strip()).strip();
        if (value.equals("-1")) {
            return null;
        }
        Duration timeout;
        try {
            boolean iso = value.contains("P") || value.contains("p");
            timeout = iso ? Duration.parse(value) : Duration.ofSeconds(Long.parseLong(value));
        } catch (NumberFormatException | DateTimeParseException unreadable) {
            throw new IllegalArgumentException(describe(text, value) + " cannot be read." + FIX, unreadable);
        }
        if (timeout.isNegative()) {
            throw new IllegalArgumentException(describe(text, value) + " is negative." + FIX);
        }
        return timeout;
    }

    private static String resolve(String text) {
        if (!text.startsWith("${") || !text.endsWith("}")) {
            return text;
        }
        String placeholder = text.substring(2, text.length() - 1);
        int colon = placeholder.indexOf(':');
        String property = (colon < 0 ? placeholder : placeholder.substring(0, colon)).strip();
        if (property.isEmpty()) {
            throw new IllegalArgumentException(describe(text, text) + " names no system property." + FIX);
        }
        String value = System.getProperty(property);
        if (value != null) {
            return value;
        }
        if (colon < 0) {
            throw new IllegalArgumentException("timeoutString names the system property " + property
                    + ", which is not set. Set it, or give a default: ${" + property + ":30}.");
        }
        return resolve(placeholder.substring(colon + 1).strip());
    }

    private static String describe(String text, String value) {
        return "timeoutString \"" + text + "\"" + (value.equals(text) ? "" : ", which yields \"" + value + "\",");
    }
}
