package dev.txweave.boot.suite;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.springframework.boot.test.autoconfigure.orm.jpa.DataJpaTest;

/** Boot's annotation is in another package in each generation. */
@Retention(RetentionPolicy.RUNTIME)
@DataJpaTest(showSql = false, properties = "spring.test.database.replace=none")
@interface JpaSlice {}
