@SuppressWarnings("requires-automatic") // H2 has no descriptor
module com.example.shop {
    requires com.h2database;
    requires dev.txweave.aspects;
    requires dev.txweave.jdbc;
    requires java.naming;
}
