/** Runs jOOQ's transaction blocks as scopes of a transaction manager. */
module dev.txweave.jooq {
    requires transitive dev.txweave;
    requires transitive java.sql;
    requires transitive org.jooq;
    requires static org.jspecify;

    exports dev.txweave.jooq;
}
