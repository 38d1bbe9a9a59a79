/** The aspects that give transactions to annotated methods, and to methods that name rules match. */
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"}) // aspectjrt has a name but no descriptor
module dev.txweave.aspects {
    requires transitive dev.txweave;
    requires transitive org.aspectj.runtime;
    requires static org.jspecify;

    exports dev.txweave.aspects;
}
