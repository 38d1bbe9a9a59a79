package dev.txweave.spring.internal.backend;

import java.util.List;
import javax.sql.DataSource;
import org.springframework.util.ClassUtils;

/**
 * The data sources that give the same connection early or late. Any other may route by the state of the thread, so it
 * is asked when Spring would have asked it: mostly before the method's body, and before the transaction shows.
 */
final class PlainPools {
    private static final List<String> PREFIXES = List.of(
            "com.zaxxer.hikari.",
            "org.apache.tomcat.jdbc.pool.",
            "org.apache.commons.dbcp2.",
            "com.alibaba.druid.",
            "com.mchange.v2.c3p0.",
            "io.agroal.",
            "oracle.ucp.",
            "org.springframework.jdbc.datasource.embedded.",
            "org.springframework.jdbc.datasource.DriverManagerDataSource",
            "org.springframework.jdbc.datasource.SimpleDriverDataSource",
            "org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy");

    private PlainPools() {}

    static boolean includes(DataSource pool) {
        return PREFIXES.stream().anyMatch(ClassUtils.getUserClass(pool).getName()::startsWith);
    }
}
