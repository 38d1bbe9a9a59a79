package dev.txweave.benchmarks;

import dev.txweave.jdbc.internal.sql.Dialect;
import dev.txweave.jdbc.internal.sql.SqlKind;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.List;

/** The guard's processor time to read SQL of the worst shapes. Ten times the text should take ten times as long. */
final class LongTexts {
    private static final int RUNS = 3;
    private static final ThreadMXBean CLOCK = ManagementFactory.getThreadMXBean();

    /** Each half of the text repeats one piece. A COMMIT follows, which proves that all of it was read. */
    private record Shape(String name, Dialect dialect, String head, String first, String second, String tail) {
        String text(int length) {
            int count = length / (first.length() + second.length());
            return head + first.repeat(count) + second.repeat(count) + tail + ";COMMIT";
        }
    }

    private static final List<Shape> SHAPES = List.of(
            new Shape("rows of an insert", Dialect.POSTGRESQL, "INSERT INTO t VALUES ", "(1, 'a;b'), ", "", "(1, '')"),
            new Shape("short statements", Dialect.H2, "", "a;", "", ""),
            new Shape("nested parentheses", Dialect.POSTGRESQL, "", "(", ")", ""),
            new Shape("nested comments", Dialect.POSTGRESQL, "", "/* ", " */", ""),
            new Shape("near misses of a tag", Dialect.POSTGRESQL, "SELECT $aaaaaaab$", "$aaaaaaa", "", "$aaaaaaab$"),
            new Shape("a tag with no end", Dialect.POSTGRESQL, "SELECT $", "a", "", ""),
            new Shape("nested blocks", Dialect.MARIADB, "CREATE PROCEDURE p() ", "BEGIN ", "END;", ""),
            new Shape("declarations deep down", Dialect.ORACLE, "", "BEGIN ", "DECLARE BEGIN END;END;", ""),
            new Shape("nested CASE", Dialect.MARIADB, "IF ", "CASE WHEN ", "1 THEN 1 END ", "THEN DO 1; END IF"),
            new Shape("conditions with no THEN", Dialect.MARIADB, "", "IF WHILE ", "", ""),
            new Shape("every mode in doubt", Dialect.MARIADB, "", "DECLARE [a] \"\\\\\" '\\\\' /*!80000 */;", "", ""),
            new Shape(
                    "a mode set again and again", Dialect.MARIADB, "", "SET sql_mode = @m; DO [a], \"\\\\\";", "", ""),
            new Shape(
                    "strings in strings",
                    Dialect.ORACLE,
                    "EXECUTE IMMEDIATE q'[EXECUTE IMMEDIATE q'{",
                    "p;",
                    "",
                    "}']'"),
            new Shape("no semicolons", Dialect.SQL_SERVER, "", "ROLLBACK TRAN s ", "", ""),
            new Shape("keywords as names", Dialect.HSQLDB, "SELECT ", "1 commit, ", "", "1"));

    private LongTexts() {}

    static void report(int length) {
        for (Shape shape : SHAPES) {
            double longer = leastMillis(shape, 10 * length);
            double shorter = leastMillis(shape, length);
            System.out.printf(
                    "text      %-28s %,d chars: %7.1f ms, ten times as many: %7.1f ms, %4.1fx%n",
                    shape.name(), length, shorter, longer, longer / shorter);
        }
    }

    private static double leastMillis(Shape shape, int length) {
        String sql = shape.text(length);
        long least = Long.MAX_VALUE;
        for (int run = 0; run < RUNS; run++) {
            long start = CLOCK.getCurrentThreadCpuTime();
            SqlKind kind = shape.dialect().classify(sql, query -> "10.11.6-MariaDB");
            least = Math.min(least, CLOCK.getCurrentThreadCpuTime() - start);
            if (kind != SqlKind.CONTROL) {
                throw new IllegalStateException(shape.name() + " was read as " + kind);
            }
        }
        return least / 1e6;
    }
}
