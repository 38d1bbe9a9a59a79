package dev.txweave.r2dbc;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.TestTemplate;
import org.junit.jupiter.api.extension.ExtendWith;

/** Runs a test of an {@link OnDatabase} once for each of these drivers whose server is there. */
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
@TestTemplate
@ExtendWith(EachDriver.class)
@interface OnEach {
    Driver[] value() default {Driver.H2, Driver.POSTGRESQL, Driver.MARIADB, Driver.MYSQL};
}
