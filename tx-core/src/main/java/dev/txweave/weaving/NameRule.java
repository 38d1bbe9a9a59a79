package dev.txweave.weaving;

import dev.txweave.TransactionDefinition;

/** One pattern of {@link NameRules}, with its settings. */
record NameRule(String pattern, TransactionDefinition definition, String managerName) {

    NameRule {
        if (pattern.isEmpty() || !pattern.codePoints().allMatch(c -> c == '*' || Character.isJavaIdentifierPart(c))) {
            throw new IllegalArgumentException("The pattern \"" + pattern + "\" can match no method. Give one method"
                    + " name, with no class or parameters, in which * stands for any text.");
        }
        // Or a longer run of stars would win by its length.
        if (pattern.contains("**")) {
            throw new IllegalArgumentException("The pattern \"" + pattern + "\" has two * in a row. One is enough.");
        }
        if (!managerName.isEmpty() && managerName.isBlank()) {
            throw new IllegalArgumentException("The manager's name for \"" + pattern
                    + "\" is blank. Give a registered name, or none for the default manager.");
        }
    }

    boolean matches(String name) {
        if (isExact()) {
            return name.equals(pattern);
        }
        String[] parts = pattern.split("\\*", -1);
        if (!name.startsWith(parts[0])) {
            return false;
        }
        int matched = parts[0].length();
        for (int i = 1; i < parts.length - 1; i++) {
            int start = name.indexOf(parts[i], matched);
            if (start < 0) {
                return false;
            }
            matched = start + parts[i].length();
        }
        return name.substring(matched).endsWith(parts[parts.length - 1]);
    }

    boolean beats(NameRule other) {
        return !other.isExact() && (isExact() || pattern.length() > other.pattern.length());
    }

    private boolean isExact() {
        return pattern.indexOf('*') < 0;
    }

    @Override
    public String toString() {
        return "the name rule \"" + pattern + "\"";
    }
}
