package dev.txweave.javac;

import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.annotation.processing.Messager;
import javax.annotation.processing.ProcessingEnvironment;
import javax.tools.Diagnostic.Kind;

/** Prints as javac does, with the file and the line. */
final class Messages {
    private static final String PREFIX = "txweave: ";

    private final Trees trees;
    private final Messager messager;

    /** By package folder and file name, as the weaver names a source. Outer declarations come first. */
    private final Map<String, List<Span>> declarations = new HashMap<>();

    private final Map<String, TreePath> types = new HashMap<>();
    private boolean hasErrors;

    private record Span(TreePath path, long firstLine, long lastLine) {}

    Messages(ProcessingEnvironment javac) {
        trees = Trees.instance(javac);
        messager = javac.getMessager();
    }

    void noteType(String binaryName, TreePath declaration) {
        types.put(binaryName, declaration);
        noteLinesOf(declaration);
    }

    /** Notes the lines of a class or method now, since javac has forgotten them when the weaver speaks. */
    void noteLinesOf(TreePath declaration) {
        CompilationUnitTree unit = declaration.getCompilationUnit();
        Tree tree = declaration.getLeaf();
        long start = trees.getSourcePositions().getStartPosition(unit, tree);
        long end = trees.getSourcePositions().getEndPosition(unit, tree);
        if (start >= 0 && end >= 0) {
            String folder = unit.getPackageName() == null ? "" : unit.getPackageName() + ".";
            String file = unit.getSourceFile().getName().replaceFirst(".*[/\\\\]", "");
            declarations
                    .computeIfAbsent(folder.replace('.', '/') + file, key -> new ArrayList<>())
                    .add(new Span(
                            declaration,
                            unit.getLineMap().getLineNumber(start),
                            unit.getLineMap().getLineNumber(end)));
        }
    }

    void print(Kind kind, String text, TreePath place) {
        hasErrors |= kind == Kind.ERROR;
        trees.printMessage(kind, PREFIX + text, place.getLeaf(), place.getCompilationUnit());
    }

    /** Prints at the innermost declaration around the line, or names the line if javac has not read that source. */
    void print(Kind kind, String text, String source, int line) {
        // A message about a type starts with its name, and the weaver knows lines only of code.
        TreePath type = types.get(text.substring(0, Math.max(0, text.indexOf(' '))));
        if (type != null) {
            print(kind, text, type);
            return;
        }
        List<Span> spans = declarations.getOrDefault(source, List.of());
        if (spans.isEmpty()) {
            print(kind, source + ":" + line + ": " + text);
            return;
        }
        Span nearest = spans.get(0);
        for (Span span : spans) {
            if (span.firstLine <= line && line <= span.lastLine) {
                nearest = span;
            }
        }
        print(kind, text, nearest.path);
    }

    void print(Kind kind, String text) {
        hasErrors |= kind == Kind.ERROR;
        messager.printMessage(kind, PREFIX + text);
    }

    void error(String text) {
        print(Kind.ERROR, text);
    }

    boolean hasErrors() {
        return hasErrors;
    }
}
