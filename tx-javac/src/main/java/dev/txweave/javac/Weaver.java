package dev.txweave.javac;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.aspectj.bridge.AbortException;
import org.aspectj.weaver.IClassFileProvider;
import org.aspectj.weaver.IUnwovenClassFile;
import org.aspectj.weaver.IWeaveRequestor;
import org.aspectj.weaver.ResolvedType;
import org.aspectj.weaver.UnresolvedType;
import org.aspectj.weaver.bcel.BcelWeaver;
import org.aspectj.weaver.bcel.BcelWorld;
import org.aspectj.weaver.bcel.ClassPathManager;
import org.aspectj.weaver.bcel.UnwovenClassFile;
import org.jspecify.annotations.Nullable;

/** Runs AspectJ's weaver over one output folder, always from the bytes that the compilers wrote. */
final class Weaver {
    static final String ANNOTATION_ASPECT = "dev.txweave.aspects.TransactionAspect";

    static final String SPRING_ASPECT = "dev.txweave.spring.SpringTransactionAspect";
    private static final String FOREIGN_WARNINGS = "dev.txweave.aspects.ForeignAnnotations";

    /** Each is woven if the class path has it. */
    private static final List<String> OWN_ASPECTS =
            List.of(ANNOTATION_ASPECT, "dev.txweave.aspects.Diagnostics", FOREIGN_WARNINGS, SPRING_ASPECT);

    private static final String CLOSURE = "$AjcClosure";

    /** An absent type is an optional library's: javac has found all that the code needs. */
    private static final Map<String, String> LINT = Map.of(
            "cantFindType", "ignore",
            "cantFindTypeAffectingJPMatch", "ignore",
            "typeNotExposedToWeaver", "ignore",
            "unorderedAdviceAtShadow", "error");

    private final OutputFolder folder;
    private final CompilerPaths paths;
    private final ProjectAspects project;
    private final Messages messages;
    private final BcelWorld world;

    /** The aspects that are woven. Any other is left to whoever runs it, such as Spring. */
    private final Set<String> aspects = new LinkedHashSet<>();

    private final Map<String, byte[]> unwoven = new TreeMap<>();
    private final Map<String, Stamp> stamps = new HashMap<>();
    private final List<String> beyondRestoring = new ArrayList<>();

    Weaver(OutputFolder folder, CompilerPaths paths, Options options, Messages messages) throws IOException {
        this.folder = folder;
        this.paths = paths;
        project = new ProjectAspects(folder.classes(), paths, options.aspects());
        this.messages = messages;
        world = new BcelWorld(new Finder(), new WeaverMessages(messages, options), null) {
            @Override
            public boolean isAspectIncluded(ResolvedType aspect) {
                return aspects.contains(aspect.getName());
            }

            /** The weaver's own answer covers only the pairs that it happens to have compared, in that order. */
            @Override
            public Integer getPrecedenceIfAny(ResolvedType first, ResolvedType second) {
                return compareByPrecedence(first, second);
            }
        };
        world.setBehaveInJava5Way(true);
        world.setXHasMemberSupportEnabled(true);
        world.getLint().loadDefaultProperties();
        world.getLint().setFromMap(LINT);
    }

    void weave() throws IOException {
        if (paths.read(ANNOTATION_ASPECT) == null) {
            return;
        }
        findUnwovenClasses();
        BcelWeaver weaver = new BcelWeaver(world);
        weaver.setReweavableMode(/* xNotReweavable= */ false);
        Batch batch = new Batch();
        try {
            unwoven.forEach((name, bytes) -> batch.input.add(
                    new UnwovenClassFile(folder.fileOf(name).toString(), name, project.hide(name, bytes))));
            batch.input.forEach(file -> weaver.addClassFile(file, false));
            checkTheProjectsAspects();
            if (messages.hasErrors()) {
                return;
            }
            OWN_ASPECTS.stream().filter(name -> !resolve(name).isMissing()).forEach(aspects::add);
            if (aspects.contains(SPRING_ASPECT)) {
                aspects.remove(FOREIGN_WARNINGS);
            }
            aspects.addAll(project.woven());
            // The weaver's addLibraryAspect would stop it from inlining the advice.
            aspects.forEach(name -> world.getCrosscuttingMembersSet().addOrReplaceAspect(resolve(name)));
            weaver.prepareForWeave();
            weaver.weave(batch);
            if (!messages.hasErrors()) {
                write(batch.output);
                folder.tellAgentsOf(project.woven());
                folder.haveJavacRunAfterKotlinc();
            }
        } catch (AbortException | UncheckedIOException failure) {
            messages.error("the classes cannot be woven: " + failure);
        }
    }

    /** A class that ajc wove is left as it is: ajc may know of more aspects, and runs again. */
    private void findUnwovenClasses() throws IOException {
        for (Map.Entry<String, byte[]> entry : folder.classes().entrySet()) {
            String name = entry.getKey();
            byte[] bytes = entry.getValue();
            Stamp stamp = Stamp.on(bytes);
            if (stamp != null) {
                stamps.put(name, stamp);
                byte[] restored = stamp.restore(bytes);
                if (restored == null) {
                    beyondRestoring.add(name);
                } else {
                    unwoven.put(name, restored);
                }
            } else if (!name.contains(CLOSURE) && !Stamp.isWoven(bytes)) {
                unwoven.put(name, bytes);
            }
        }
    }

    private void checkTheProjectsAspects() {
        for (String name : project.woven()) {
            ResolvedType type = resolve(name);
            if (type.isMissing() || !type.isAspect()) {
                messages.error("-A" + Options.ASPECTS + " names " + name + ", which is no aspect on the class path."
                        + " Correct the name, or give the class @Aspect.");
            }
        }
        if (!beyondRestoring.isEmpty() && project.woven().stream().anyMatch(folder::isFresh)) {
            messages.error("an aspect has changed, but " + beyondRestoring.get(0) + " cannot be woven again, because"
                    + " another tool has rewritten it. Build from clean.");
        }
    }

    private ResolvedType resolve(String name) {
        return world.resolve(UnresolvedType.forName(name), true);
    }

    private void write(Map<String, byte[]> results) throws IOException {
        ResolvedType serializable = resolve("java.io.Serializable");
        for (Map.Entry<String, byte[]> result : results.entrySet()) {
            String name = result.getKey();
            byte[] before = unwoven.get(name);
            byte[] after = project.reveal(name, result.getValue());
            if (before == null || Arrays.equals(before, after)) {
                folder.write(name, after);
                continue;
            }
            byte[] woven = WovenClass.finish(before, after, serializable.isAssignableFrom(resolve(name), true));
            Stamp stamp = Stamp.of(before, woven);
            if (!stamp.equals(stamps.get(name))) {
                folder.write(name, stamp.putOn(woven));
            }
        }
    }

    /** Gives the weaver the classes that javac saw. */
    private final class Finder extends ClassPathManager {
        @Override
        public @Nullable ClassFile find(UnresolvedType type) {
            String name = type.getName();
            byte[] bytes = read(name);
            if (bytes == null) {
                return null;
            }
            return new ClassFile() {
                @Override
                public InputStream getInputStream() {
                    return new ByteArrayInputStream(bytes);
                }

                @Override
                public String getPath() {
                    return name;
                }

                @Override
                public void close() {}
            };
        }

        private byte @Nullable [] read(String name) {
            try {
                byte[] own = folder.classes().get(name);
                return own != null ? project.hide(name, own) : paths.read(name);
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        }
    }

    /** What goes into the weaver, and what comes out, by class name. */
    private static final class Batch implements IClassFileProvider, IWeaveRequestor {
        final List<UnwovenClassFile> input = new ArrayList<>();
        final Map<String, byte[]> output = new TreeMap<>();

        @Override
        public Iterator<UnwovenClassFile> getClassFileIterator() {
            return input.iterator();
        }

        @Override
        public IWeaveRequestor getRequestor() {
            return this;
        }

        @Override
        public boolean isApplyAtAspectJMungersOnly() {
            return false;
        }

        @Override
        public void acceptResult(IUnwovenClassFile result) {
            output.put(result.getClassName(), result.getBytes());
        }

        @Override
        public void processingReweavableState() {}

        @Override
        public void addingTypeMungers() {}

        @Override
        public void weavingAspects() {}

        @Override
        public void weavingClasses() {}

        @Override
        public void weaveCompleted() {}
    }
}
