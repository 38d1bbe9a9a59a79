package dev.txweave.javac;

import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.AnnotationValue;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;

/**
 * The attributes that tx-core would refuse at the first call. Its rules need loaded classes, so they are repeated here,
 * and a test holds the two together.
 */
final class Attributes {
    private final Map<String, Object> values = new HashMap<>();
    private final List<String> faults = new ArrayList<>();

    private Attributes(AnnotationMirror annotation) {
        annotation
                .getElementValues()
                .forEach((name, value) -> values.put(name.getSimpleName().toString(), value.getValue()));
    }

    static List<String> faultsIn(AnnotationMirror annotation, Declarations declarations) {
        Attributes attributes = new Attributes(annotation);
        if (annotation.toString().contains("<error>")) {
            return List.of(); // javac has reported a value that does not compile.
        }
        if (Declarations.nameOf(annotation).equals(Declarations.OURS)) {
            attributes.checkManager();
            attributes.checkTimeout();
            attributes.checkRetries();
            attributes.checkClassNames("rollbackForClassName");
            attributes.checkClassNames("noRollbackForClassName");
        } else if (Declarations.nameOf(annotation).equals(Declarations.JAKARTA)) {
            attributes.checkExceptions("rollbackOn", declarations);
            attributes.checkExceptions("dontRollbackOn", declarations);
        }
        return attributes.faults;
    }

    /** An instance of the annotation would throw for a value that does not compile. */
    static boolean suppressesOurs(AnnotationMirror annotation) {
        return Declarations.nameOf(annotation).equals("java.lang.SuppressWarnings")
                && new Attributes(annotation).list("value").contains("txweave");
    }

    private void checkManager() {
        String value = text("value");
        String alias = text("transactionManager");
        if (!value.isEmpty() && !alias.isEmpty() && !value.equals(alias)) {
            faults.add("value is \"" + value + "\" but transactionManager is \"" + alias
                    + "\". Both name the manager: keep one.");
        } else if (!(value + alias).isEmpty() && (value + alias).isBlank()) {
            faults.add("The manager's name is blank. Give a registered name, or none for the default manager.");
        }
    }

    private void checkTimeout() {
        int seconds = values.get("timeout") instanceof Integer given ? given : -1;
        String text = text("timeoutString");
        if (!text.isEmpty() && seconds != -1) {
            faults.add("Both timeout and timeoutString are set. Keep one.");
        } else if (seconds < -1) {
            faults.add("timeout is " + seconds + ". Give a number of seconds, or -1 for the manager's default.");
        } else if (!text.isEmpty()) {
            String fault = faultInTimeout(text.strip());
            if (!fault.isEmpty()) {
                faults.add("timeoutString \"" + text + "\" " + fault + ". Give seconds (5), an ISO-8601 duration"
                        + " (PT0.5S), -1 for the manager's default, or ${system.property:default}.");
            }
        }
    }

    /** What a system property yields is known only at run time. */
    private static String faultInTimeout(String text) {
        if (text.startsWith("${") && text.endsWith("}")) {
            return text.matches("(?s)\\$\\{\\s*(:.*)?}") ? "names no system property" : "";
        }
        try {
            boolean iso = text.contains("P") || text.contains("p");
            Duration timeout = iso ? Duration.parse(text) : Duration.ofSeconds(Long.parseLong(text));
            return timeout.isNegative() && !text.equals("-1") ? "is negative" : "";
        } catch (NumberFormatException | DateTimeParseException unreadable) {
            return "cannot be read";
        }
    }

    private void checkRetries() {
        if (values.get("retries") instanceof Integer retries && retries < 0) {
            faults.add("retries is " + retries + ". Give the number of further attempts, or 0 for none.");
        }
    }

    private void checkClassNames(String attribute) {
        for (Object entry : list(attribute)) {
            String name = entry.toString();
            if (name.isBlank()) {
                faults.add(attribute + " has a blank name. Give an exception's class name, or remove the entry.");
            } else if (!name.chars().allMatch(letter -> letter == '.' || Character.isJavaIdentifierPart(letter))) {
                faults.add(attribute + " has \"" + name + "\", which no class name contains. Give one name per entry,"
                        + " with no spaces or wildcards: a part of a name already matches.");
            }
        }
    }

    private void checkExceptions(String attribute, Declarations declarations) {
        for (Object entry : list(attribute)) {
            if (entry instanceof TypeMirror type
                    && type.getKind() != TypeKind.ERROR
                    && !(type instanceof DeclaredType declared
                            && declarations.isSubtype(
                                    (TypeElement) declared.asElement(), Set.of("java.lang.Throwable")))) {
                faults.add(attribute + " has " + type + ", which is not an exception. Remove it.");
            }
        }
    }

    private String text(String attribute) {
        return values.get(attribute) instanceof String text ? text : "";
    }

    private List<Object> list(String attribute) {
        return values.get(attribute) instanceof List<?> entries
                ? entries.stream()
                        .map(entry -> ((AnnotationValue) entry).getValue())
                        .toList()
                : List.of();
    }
}
