package dev.txweave.jdbc.internal.sql;

import java.util.Set;

/** What a piece of SQL would do to its transaction, as far as its leading keywords tell. Weightiest last. */
public enum SqlKind {
    /** A query. It may still hide a write. */
    READ,
    /** Plain DML. */
    WRITE,
    /** A call, a block, or anything else whose effect is not known. */
    OTHER,
    /** DDL on a temporary table, which some databases treat more lightly. */
    TEMPORARY_DEFINITION,
    /** DDL, and other statements at which some databases commit. */
    DEFINITION,
    /** It begins or commits a transaction, or changes its settings. */
    CONTROL,
    /** It rolls back the whole transaction. */
    ROLLBACK;

    private static final Set<String> TRANSACTION_VARIABLES =
            Set.of("AUTOCOMMIT", "TRANSACTION_ISOLATION", "TRANSACTION_READ_ONLY", "TX_ISOLATION", "TX_READ_ONLY");

    /** H2 commits at every other SET. */
    private static final Set<String> H2_SETTINGS_IN_TRANSACTION = Set.of(
            "CATALOG",
            "CLUSTER",
            "LAZY_QUERY_EXECUTION",
            "LOCK_TIMEOUT",
            "NON_KEYWORDS",
            "QUERY_TIMEOUT",
            "RETENTION_TIME",
            "SCHEMA",
            "SCHEMA_SEARCH_PATH",
            "THROTTLE",
            "TIME",
            "TRACE_LEVEL_FILE",
            "TRACE_LEVEL_SYSTEM_OUT",
            "TRUNCATE_LARGE_LENGTH",
            "VARIABLE_BINARY");

    /** The weightiest kind among the statements in the text. */
    static SqlKind of(String sql, Dialect dialect) {
        if (sql.indexOf(';') < 0) {
            if (startsWith(sql, "select ")) {
                return READ;
            }
            if (startsWith(sql, "update ") || startsWith(sql, "insert ") || startsWith(sql, "delete ")) {
                return WRITE;
            }
        }
        SqlWords words = new SqlWords(sql, dialect);
        SqlKind weightiest = READ;
        SqlKind kind;
        do {
            kind = ofStatement(words, dialect);
            weightiest = weightiest.orWeightier(kind);
        } while (words.nextStatement(kind != READ && kind != WRITE));
        return weightiest;
    }

    private static boolean startsWith(String sql, String lowerCaseWord) {
        if (sql.length() < lowerCaseWord.length()) {
            return false;
        }
        for (int i = 0; i < lowerCaseWord.length(); i++) {
            if ((sql.charAt(i) | ' ') != lowerCaseWord.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    private static SqlKind ofStatement(SqlWords words, Dialect dialect) {
        return switch (words.next()) {
            case "", "SELECT", "WITH", "VALUES", "TABLE", "SHOW", "EXPLAIN" -> READ;
            case "INSERT", "UPDATE", "DELETE", "MERGE", "REPLACE", "UPSERT" -> WRITE;
            case "CREATE", "DROP" -> ofDefinition(words);
            case "ALTER", "TRUNCATE", "RENAME", "GRANT", "REVOKE", "COMMENT", "RUNSCRIPT" -> DEFINITION;
            // On MariaDB, ANALYZE before a query or DML runs it and shows its plan.
            case "ANALYZE" -> words.nextIsOneOf("SELECT", "FORMAT", "UPDATE", "DELETE") ? OTHER : DEFINITION;
            case "CHECK", "FLUSH", "LOCK", "OPTIMIZE", "REPAIR" -> dialect.isMySqlFamily() ? DEFINITION : OTHER;
            case "DECLARE", "SCRIPT" -> dialect == Dialect.H2 ? DEFINITION : OTHER;
            case "COMMIT", "XA" -> CONTROL;
            case "ABORT" -> ROLLBACK;
            case "ROLLBACK" -> ofRollback(words);
            case "START", "PREPARE" -> controlIf(words.nextIsOneOf("TRANSACTION", "COMMIT"));
            case "END" -> controlIf(!words.mayBeInBlock() && words.nextIsOneOf("", "WORK", "TRANSACTION", "AND"));
            case "BEGIN" ->
                controlIf(words.nextIsOneOf(
                        "", "WORK", "TRANSACTION", "TRAN", "DEFERRED", "IMMEDIATE", "EXCLUSIVE", "ISOLATION", "READ"));
            case "SET" -> ofSetting(words, dialect);
            default -> OTHER;
        };
    }

    private static SqlKind ofDefinition(SqlWords words) {
        String word = words.next();
        if (word.equals("OR")) {
            words.next();
            word = words.next();
        }
        return word.equals("TEMPORARY") ? TEMPORARY_DEFINITION : DEFINITION;
    }

    private static SqlKind ofRollback(SqlWords words) {
        for (String word = words.next(); !word.isEmpty(); word = words.next()) {
            if (word.equals("TO")) {
                return OTHER;
            }
        }
        return ROLLBACK;
    }

    private static SqlKind ofSetting(SqlWords words, Dialect dialect) {
        String word = words.next();
        if (dialect == Dialect.H2 && !words.followsSign('@') && !H2_SETTINGS_IN_TRANSACTION.contains(word)) {
            return word.equals("AUTOCOMMIT") || word.equals("TRANSACTION") || word.equals("SESSION")
                    ? CONTROL
                    : DEFINITION;
        }
        boolean forOneStatement = word.equals("STATEMENT");
        for (; !word.isEmpty(); word = words.next()) {
            if (forOneStatement && word.equals("FOR")) {
                return ofStatement(words, dialect);
            }
            if ((TRANSACTION_VARIABLES.contains(word) && words.isAssignedTo())
                    || (word.equals("TRANSACTION") && words.nextIsOneOf("ISOLATION", "READ"))) {
                return CONTROL;
            }
        }
        return OTHER;
    }

    private static SqlKind controlIf(boolean control) {
        return control ? CONTROL : OTHER;
    }

    public SqlKind orWeightier(SqlKind other) {
        return compareTo(other) >= 0 ? this : other;
    }

    public boolean endsTransaction() {
        return this == CONTROL || this == ROLLBACK;
    }

    public boolean defines() {
        return this == DEFINITION || this == TEMPORARY_DEFINITION;
    }
}
