/** Weaves from inside javac, which finds it as a service. It has no API. */
@SuppressWarnings("requires-automatic") // aspectjweaver has a name but no descriptor
module dev.txweave.javac {
    requires jdk.compiler;
    requires org.aspectj.weaver;
    requires static org.jspecify;

    provides com.sun.source.util.Plugin with
            dev.txweave.javac.ProcessorGuard;
    provides javax.annotation.processing.Processor with
            dev.txweave.javac.WeavingProcessor;
}
