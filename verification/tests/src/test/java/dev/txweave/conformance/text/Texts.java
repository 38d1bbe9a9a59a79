package dev.txweave.conformance.text;

import java.util.List;
import java.util.Random;

/** Makes random texts from a grammar. Nothing in the noise is escaped, so a text need not mean what its pattern does. */
final class Texts {
    /** It follows a definition, so that a later commit shows even where the definition commits too. */
    static final String LATE_INSERT = "insert into item values ('late')";

    private static final List<String> NOISE = List.of(
            ";commit",
            "; commit; ",
            ";rollback -- ",
            ";commit /*",
            " begin ",
            "; end;",
            "\\",
            "\\",
            "\\\\",
            "\\'",
            "''",
            "'",
            "\"",
            "`",
            "]",
            "[",
            "$$",
            "-- ",
            "#",
            "/*",
            "*/",
            "\r",
            "x");

    private final Grammar grammar;
    private final Random random;

    Texts(Grammar grammar, Random random) {
        this.grammar = grammar;
        this.random = random;
    }

    String setting() {
        return grammar.settings.isEmpty() ? "select 1 from counter" : pick(grammar.settings);
    }

    String next() {
        int count = grammar.separators.isEmpty() ? 1 : 1 + random.nextInt(3);
        int definition = random.nextInt(4) == 0 ? random.nextInt(count) : -1;
        StringBuilder text = new StringBuilder(random.nextInt(4) == 0 ? fill(pick(grammar.gaps), 0) : "");
        for (int i = 0; i < count; i++) {
            if (i > 0) {
                text.append(pick(grammar.separators));
            }
            if (definition == 0 && i == 0 && count > 1) {
                // H2 commits once more at the end of a text that begins with DDL.
                text.append("select 1 from counter;");
            }
            text.append(fill(i == definition ? pick(grammar.definitions) : "%S", 0));
            if (i == definition && i < count - 1) {
                text.append(pick(grammar.separators)).append(LATE_INSERT);
            }
        }
        return text.toString();
    }

    private String fill(String pattern, int depth) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < pattern.length(); i++) {
            char c = pattern.charAt(i);
            if (c == '%') {
                text.append(hole(pattern.charAt(++i), depth + 1));
            } else if (c == ' ' && !pattern.contains("%X") && !pattern.contains("/*") && random.nextInt(16) == 0) {
                text.append(fill(pick(grammar.gaps), depth));
            } else {
                text.append(c);
            }
        }
        return text.toString();
    }

    private String hole(char name, int depth) {
        return switch (name) {
            case 'L' -> fill(pick(grammar.literals), depth);
            case 'N' -> fill(pick(grammar.names), depth);
            case 'S' -> fill(pick(random.nextInt(5) == 0 ? grammar.endings : grammar.statements), depth);
            case 'B' -> fill(depth < 5 && random.nextBoolean() ? pick(grammar.blocks) : simpleStatement(), depth);
            case 'Q' -> "'" + fill(simpleStatement(), depth).replace("'", "''") + "'";
            default -> noise();
        };
    }

    private String simpleStatement() {
        return pick(random.nextInt(3) == 0 ? grammar.endings.subList(0, 3) : grammar.statements.subList(0, 4));
    }

    private String noise() {
        StringBuilder noise = new StringBuilder();
        for (int pieces = random.nextInt(3); pieces > 0; pieces--) {
            noise.append(pick(NOISE));
        }
        return noise.toString();
    }

    private String pick(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
