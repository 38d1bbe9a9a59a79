package dev.txweave.conformance.rig;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.TestTemplate;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/**
 * Runs a test with a {@link Rig} for each database and each kind of pooling. Every such test also ends with {@link
 * Rig#assertClean()}.
 */
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
@TestTemplate
@Execution(ExecutionMode.CONCURRENT)
@ExtendWith(Rigs.class)
public @interface On {
    Database[] value() default {
        Database.H2,
        Database.POSTGRESQL,
        Database.MARIADB,
        Database.SQLITE,
        Database.HSQLDB,
        Database.RENAMED_POSTGRESQL
    };

    Pooling[] pooling() default {Pooling.POOL, Pooling.POOL_WITHOUT_AUTO_COMMIT, Pooling.NO_POOL};

    /** The pairings in which the test means something; all if it names none. */
    Pairing[] only() default {};

    /** The pairings that cannot do what the test needs. Say why beside the test. */
    Pairing[] except() default {};

    /** The pool's size. With one, the next borrower gets whatever a transaction left behind. */
    int connections() default 1;
}
