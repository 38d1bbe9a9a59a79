package dev.txweave.javac;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What {@code -A} gives.
 *
 * @param aspects the aspects to weave besides txweave's own and the project's name rules
 * @param warnsOfForeignAnnotations whether Spring's and javax's annotations get a warning
 */
record Options(List<String> aspects, boolean warnsOfForeignAnnotations) {
    static final String ASPECTS = "txweave.aspects";
    static final String FOREIGN = "txweave.foreignAnnotations";
    static final Set<String> NAMES = Set.of(ASPECTS, FOREIGN);

    static Options of(Map<String, String> given) {
        String foreign = given.getOrDefault(FOREIGN, "warn");
        if (!"warn".equals(foreign) && !"ignore".equals(foreign)) {
            throw new IllegalArgumentException("-A" + FOREIGN + " is " + foreign + ". Give warn or ignore.");
        }
        List<String> aspects = Stream.of(
                        Objects.requireNonNullElse(given.get(ASPECTS), "").split(",", -1))
                .map(String::strip)
                .filter(name -> !name.isEmpty())
                .toList();
        return new Options(aspects, foreign.equals("warn"));
    }
}
