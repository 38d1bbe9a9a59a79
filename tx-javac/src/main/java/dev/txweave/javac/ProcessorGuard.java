package dev.txweave.javac;

import com.sun.source.util.JavacTask;
import com.sun.source.util.Plugin;
import com.sun.source.util.TaskEvent;
import com.sun.source.util.TaskListener;
import com.sun.source.util.Trees;
import java.util.List;
import javax.tools.Diagnostic.Kind;

/** Fails a compilation in which the processor did not run. javac starts a plug-in even with processing off. */
public final class ProcessorGuard implements Plugin {

    /** For the service loader. */
    public ProcessorGuard() {}

    @Override
    public String getName() {
        return "txweave";
    }

    /** A program that has this jar on its own class path, as a test does, has not asked to weave what it compiles. */
    @Override
    public boolean autoStart() {
        return !ClassLoader.getSystemClassLoader().equals(ProcessorGuard.class.getClassLoader());
    }

    @Override
    public void init(JavacTask task, String... arguments) {
        if (List.of(arguments).equals(List.of("off"))) {
            return;
        }
        task.addTaskListener(new TaskListener() {
            private boolean checked;
            private boolean willEnd;

            /** Not sooner, since javac also skips processing for some errors in the source. */
            @Override
            public void started(TaskEvent event) {
                willEnd |= event.getKind() == TaskEvent.Kind.COMPILATION;
                if (event.getKind() == TaskEvent.Kind.GENERATE && !checked) {
                    checked = true;
                    check(task, event, willEnd);
                }
            }
        });
    }

    /** A task that is driven step by step never announces its end, which is when the weaver runs. */
    private static void check(JavacTask task, TaskEvent event, boolean willEnd) {
        boolean processorRan = System.getProperty(keyOf(task)) != null;
        if ((processorRan && willEnd)
                || task.getElements().getAllTypeElements(Declarations.OURS).isEmpty()) {
            return;
        }
        String fault = willEnd
                ? "annotation processing did not run tx-javac, so nothing would be woven. Give javac -proc:full (in"
                        + " Maven, set maven.compiler.proc to full), and put tx-javac before other processors."
                : "this tool runs javac with JavacTask.generate, so nothing would be woven. Have it use JavacTask.call.";
        Trees.instance(task)
                .printMessage(
                        Kind.ERROR,
                        "txweave: " + fault + " To compile without weaving, pass \"-Xplugin:txweave off\".",
                        event.getCompilationUnit(),
                        event.getCompilationUnit());
    }

    /** A build tool may load the processor and the plug-in apart, so they can share no field. */
    static void noteProcessorOf(JavacTask task) {
        String key = keyOf(task);
        System.setProperty(key, "running");
        task.addTaskListener(new TaskListener() {
            @Override
            public void finished(TaskEvent event) {
                if (event.getKind() == TaskEvent.Kind.COMPILATION) {
                    System.clearProperty(key);
                }
            }
        });
    }

    private static String keyOf(JavacTask task) {
        return "dev.txweave.javac." + System.identityHashCode(task.getElements());
    }
}
