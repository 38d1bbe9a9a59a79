/** Transactions over a JPA {@code EntityManagerFactory} that Hibernate provides. */
@SuppressWarnings("requires-automatic")
module dev.txweave.jpa {
    requires transitive dev.txweave;
    requires transitive jakarta.persistence;
    requires transitive java.sql;
    requires dev.txweave.jdbc;
    requires java.naming;
    requires org.hibernate.orm.core;
    requires static org.jspecify;

    exports dev.txweave.jpa;
}
