package dev.txweave.jdbc.internal;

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

    /** The weightiest kind among the statements in the text. */
    static SqlKind of(String sql, boolean mysqlSyntax) {
        if (sql.indexOf(';') < 0) {
            if (startsWith(sql, "select ")) {
                return READ;
            }
            if (startsWith(sql, "update ") || startsWith(sql, "insert ") || startsWith(sql, "delete ")) {
                return WRITE;
            }
        }
        SqlWords words = new SqlWords(sql, mysqlSyntax);
        SqlKind weightiest = READ;
        SqlKind kind;
        do {
            kind = ofStatement(words);
            weightiest = weightiest.orWeightier(kind);
            // The statements inside a block or a routine's body are not this text's own.
        } while (words.nextStatement() && (kind == READ || kind == WRITE || !words.sawBlock()));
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

    private static SqlKind ofStatement(SqlWords words) {
        return switch (words.next()) {
            case "", "SELECT", "WITH", "VALUES", "TABLE", "SHOW", "EXPLAIN" -> READ;
            case "INSERT", "UPDATE", "DELETE", "MERGE", "REPLACE", "UPSERT" -> WRITE;
            case "CREATE", "DROP" -> ofDefinition(words);
            case "ALTER", "TRUNCATE", "RENAME", "GRANT", "REVOKE", "COMMENT" -> DEFINITION;
            case "ANALYZE", "OPTIMIZE", "REPAIR", "FLUSH", "LOCK", "RUNSCRIPT" -> DEFINITION;
            case "COMMIT", "XA" -> CONTROL;
            case "ABORT" -> ROLLBACK;
            case "ROLLBACK" -> ofRollback(words);
            case "START", "PREPARE" -> controlIf(words.nextIsOneOf("TRANSACTION", "COMMIT"));
            case "END" -> controlIf(words.nextIsOneOf("", "WORK", "TRANSACTION", "AND"));
            case "BEGIN" ->
                controlIf(words.nextIsOneOf(
                        "", "WORK", "TRANSACTION", "TRAN", "DEFERRED", "IMMEDIATE", "EXCLUSIVE", "ISOLATION", "READ"));
            case "SET" -> ofSetting(words);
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

    private static SqlKind ofSetting(SqlWords words) {
        for (String word = words.next(); !word.isEmpty(); word = words.next()) {
            // With no value after it, auto-commit is being read.
            if ((word.equals("AUTOCOMMIT") && !words.next().isEmpty())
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

    boolean defines() {
        return this == DEFINITION || this == TEMPORARY_DEFINITION;
    }
}
