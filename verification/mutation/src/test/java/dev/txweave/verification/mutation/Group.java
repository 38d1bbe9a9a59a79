package dev.txweave.verification.mutation;

/** Classes that are mutated together, and the tests that judge the mutants. Each is a list of PIT's globs. */
enum Group {
    ENGINE(
            "dev.txweave.*",
            "dev.txweave.weaving.*,dev.txweave.jdbc.*",
            "dev.txweave.verification.engine.*Test,dev.txweave.jta.Container*Test,dev.txweave.BackoffTest,*.weaving.JakartaTest"),
    WEAVING("dev.txweave.weaving.*", "", "dev.txweave.verification.weaving.*Test"),
    SQL("dev.txweave.jdbc.internal.sql.*", "", "dev.txweave.jdbc.*Test"),
    JDBC("dev.txweave.jdbc.*", SQL.classes, "dev.txweave.conformance.*Test,*.weaving.GuardTest");

    static final String GENERATED = "*.Forwarding*,*.GuardedPreparedStatement,*.GuardedCallableStatement";

    /** The JVM refuses to redefine a Flight Recorder event, and PIT would count that as detection. */
    static final String UNCHANGEABLE = "*.FlightRecording$TransactionEvent";

    static final String SLOW_TESTS =
            "*.BankRunTest,*.FaultSweepTest,*.SpringDifferentialTest,*.TimeoutTest," + "*.BuildDiagnosticsTest";

    final String classes;
    final String except;
    final String tests;

    Group(String classes, String except, String tests) {
        this.classes = classes;
        this.except = except;
        this.tests = tests;
    }

    /** The tests read the log, each module's through a back end of its own. */
    String logging() {
        return this == ENGINE
                ? "ch.qos.logback.classic.spi.LogbackServiceProvider"
                : "dev.txweave.conformance.rig.Warnings";
    }

    /** A limit that is too short counts a slow start as a detected mutant. Only the SQL tests open no database. */
    int graceMillis() {
        return this == SQL ? 1_000 : 5_000;
    }
}
