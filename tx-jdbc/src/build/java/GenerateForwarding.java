import com.sun.source.util.JavacTask;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.type.TypeKind;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Elements;
import javax.tools.ToolProvider;

/**
 * Writes the plain forwarding of the JDBC interfaces, so that the source of the guards holds only their rules.
 *
 * <p>Each method checks that the object may be used, calls the driver, reports a failure, and guards any result that
 * could lead back to the driver's connection. The hooks that it calls are in {@code Guard}.
 */
public final class GenerateForwarding {
    private static final Set<String> GUARDED_RESULTS = Set.of("java.sql.ResultSet", "java.lang.Object");
    private static final Set<String> LENT_RESULTS =
            Set.of("java.sql.Array", "java.sql.Blob", "java.sql.Clob", "java.sql.NClob");
    private static final Set<String> ROW_WRITES = Set.of("insertRow", "updateRow", "deleteRow");

    /** The rules of a prepared statement are those of a statement, so those two classes need no hand-written part. */
    private record Target(String api, String className, String superclass, String field) {
        /** The hooks that only this interface's methods call. */
        String hooks() {
            return switch (api) {
                case "Statement" -> """
                            abstract void beforeExecute(String sql) throws java.sql.SQLException;
                            abstract void beforeBatch() throws java.sql.SQLException;
                            abstract void afterExecute();
                        """;
                case "ResultSet" -> "    abstract void beforeRowWrite() throws java.sql.SQLException;\n";
                default -> "";
            };
        }

        /** A prepared statement inherits it, since both its fields hold one object. */
        String accessor() {
            return isComplete()
                    ? ""
                    : "    @Override\n    final Object target() {\n        return delegate;\n    }\n\n";
        }

        boolean isComplete() {
            return className.startsWith("Guarded");
        }
    }

    private static final List<Target> TARGETS = List.of(
            new Target("Connection", "ForwardingConnection", "Guard", "delegate"),
            new Target("DatabaseMetaData", "ForwardingMetaData", "Guard", "delegate"),
            new Target("ResultSet", "ForwardingResultSet", "Guard", "delegate"),
            new Target("Statement", "ForwardingStatement", "Guard", "delegate"),
            new Target("PreparedStatement", "GuardedPreparedStatement", "GuardedStatement", "prepared"),
            new Target("CallableStatement", "GuardedCallableStatement", "GuardedPreparedStatement", "callable"));

    private GenerateForwarding() {}

    public static void main(String[] args) throws IOException {
        // The interfaces as Java 17 has them, whichever JDK runs the build.
        JavacTask javac = (JavacTask)
                ToolProvider.getSystemJavaCompiler().getTask(null, null, null, List.of("--release", "17"), null, null);
        Elements elements = javac.getElements();
        Path folder = Files.createDirectories(Path.of(args[0], "dev", "txweave", "jdbc"));
        for (Target target : TARGETS) {
            Path file = folder.resolve(target.className() + ".java");
            String source = type(target, elements);
            if (!Files.exists(file) || !Files.readString(file).equals(source)) {
                Files.writeString(file, source);
            }
        }
    }

    private static String type(Target target, Elements elements) {
        String methods =
                ElementFilter.methodsIn(elements.getTypeElement("java.sql." + target.api())
                                .getEnclosedElements())
                        .stream()
                        .filter(method -> method.getThrownTypes().toString().equals("java.sql.SQLException"))
                        .map(method -> method(target, method, elements.isDeprecated(method)))
                        .sorted()
                        .collect(Collectors.joining("\n"));
        return """
                // Written by GenerateForwarding.java at build time.
                package dev.txweave.jdbc;

                @org.jspecify.annotations.NullUnmarked
                %1$sclass %2$s extends %3$s implements java.sql.%4$s {
                    final java.sql.%4$s %5$s;

                    %2$s(%6$s) {
                        super(%7$s);
                        this.%5$s = target;
                    }

                %8$s}
                """.formatted(
                        target.isComplete() ? "" : "abstract ",
                        target.className(),
                        target.superclass(),
                        target.api(),
                        target.field(),
                        (target.isComplete()
                                        ? "GuardedConnection connection, java.sql.%s target,"
                                                + " dev.txweave.jdbc.internal.sql.SqlKind kind"
                                        : "java.sql.%s target")
                                .formatted(target.api()),
                        target.isComplete() ? "connection, target, kind" : "",
                        target.accessor() + target.hooks() + methods);
    }

    /** The body is one line, since an entry of the line table for each of its steps would add 6 KB to the jar. */
    private static String method(Target target, ExecutableElement method, boolean deprecated) {
        List<String> parameters = new ArrayList<>();
        List<String> arguments = new ArrayList<>();
        for (int i = 0; i < method.getParameters().size(); i++) {
            String type = method.getParameters().get(i).asType().toString();
            parameters.add(type + " p" + i);
            arguments.add("p" + i);
        }
        String name = method.getSimpleName().toString();
        String call = guarded(method, target.field() + "." + name + "(" + String.join(", ", arguments) + ")");
        return """
                    @Override%s
                    public %s%s %s(%s) throws java.sql.SQLException {
                        %s try { %s%s; } catch (java.sql.SQLException failure) { throw failed(failure); }%s
                    }
                """.formatted(
                        deprecated ? " @Deprecated" : "",
                        method.getTypeParameters().isEmpty() ? "" : "<T> ",
                        method.getReturnType(),
                        name,
                        String.join(", ", parameters),
                        before(target, name, !parameters.isEmpty()),
                        method.getReturnType().getKind() == TypeKind.VOID ? "" : "return ",
                        call,
                        name.startsWith("execute") ? " finally { afterExecute(); }" : "");
    }

    private static String before(Target target, String name, boolean hasArguments) {
        if (name.startsWith("execute")) {
            return name.endsWith("Batch") ? "beforeBatch();" : hasArguments ? "beforeExecute(p0);" : "beforeExecute();";
        }
        if (ROW_WRITES.contains(name)) {
            return "beforeRowWrite();";
        }
        boolean readsColumn = target.api().equals("ResultSet") && (name.startsWith("get") || name.equals("wasNull"));
        return readsColumn ? "/* The row was checked when the cursor moved to it. */" : "check();";
    }

    private static String guarded(ExecutableElement method, String call) {
        String result = method.getReturnType().toString();
        if (result.equals("T")) {
            return "guardAs(" + call + ", p1)";
        }
        if (result.equals("java.sql.PreparedStatement") || result.equals("java.sql.CallableStatement")) {
            return "connection().adopt(" + call + ", p0)";
        }
        if (method.getSimpleName().contentEquals("createStatement")) {
            return "connection().adopt(" + call + ")";
        }
        if (LENT_RESULTS.contains(result)) {
            return "lent(" + call + ")";
        }
        return GUARDED_RESULTS.contains(result) ? "guard(" + call + ")" : call;
    }
}
