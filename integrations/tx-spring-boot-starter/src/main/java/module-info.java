/** Spring's transactional annotation and API on txweave's engine. */
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"})
open module dev.txweave.spring {
    requires transitive dev.txweave.aspects;
    requires dev.txweave.jdbc;
    requires dev.txweave.micrometer;
    requires org.slf4j;
    requires spring.aop;
    requires spring.beans;
    requires spring.boot;
    requires spring.boot.autoconfigure;
    requires spring.context;
    requires spring.core;
    requires spring.tx;
    requires static dev.txweave.jpa;
    requires static org.jspecify;
    requires static org.mybatis;
    requires static org.mybatis.spring;
    requires static spring.jdbc;
    requires static spring.orm;
    requires static spring.test;

    exports dev.txweave.spring;
}
