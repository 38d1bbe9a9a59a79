package dev.txweave.verification.structure;

import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.aspects.BoundaryAdvice;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Classes that were woven without inlining call the advice by name. ajc makes each name from the advice's place in its
 * aspect and from its pointcut's text, so an edit that looks harmless can break them.
 */
class AdviceNamesTest {
    private static final String PREFIX = "ajc$around$dev_txweave_aspects_BoundaryAdvice$";

    @Test
    void theEightAdviceMethodsKeepTheirReleasedNames() {
        assertThat(Stream.of(BoundaryAdvice.class.getMethods())
                        .filter(method -> method.getName().startsWith(PREFIX))
                        .map(method -> method.getReturnType().getSimpleName() + " "
                                + method.getName().substring(PREFIX.length())))
                .contains(
                        "Object 1$f661e3d5",
                        "Object 2$f0469d8a",
                        "int 3$d7676695",
                        "long 4$7787198c",
                        "double 5$859924a1",
                        "float 6$9d9b6142",
                        "short 7$d45ca362",
                        "char 8$173d6c66");
    }
}
