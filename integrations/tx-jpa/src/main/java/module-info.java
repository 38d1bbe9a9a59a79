/** Transactions over a JPA {@code EntityManagerFactory} that Hibernate provides. */
@SuppressWarnings({"module", "requires-automatic", "requires-transitive-automatic"})
module dev.txweave.jpa {
    requires transitive dev.txweave;
    requires transitive jakarta.persistence;
    requires transitive java.sql;
    requires transitive org.hibernate.orm.core;
    requires dev.txweave.jdbc;
    requires java.naming;
    requires static org.jspecify;

    exports dev.txweave.jpa;
    exports dev.txweave.jpa.internal to
            dev.txweave.spring;
}
