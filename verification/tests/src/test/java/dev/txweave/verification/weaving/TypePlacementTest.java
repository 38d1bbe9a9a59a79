package dev.txweave.verification.weaving;

import static dev.txweave.Propagation.REQUIRES_NEW;
import static dev.txweave.verification.weaving.Database.assertNoTransaction;
import static dev.txweave.verification.weaving.Database.assertRollsBackOnce;
import static dev.txweave.verification.weaving.Database.writeAndFail;

import dev.txweave.Transactional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(Database.class)
class TypePlacementTest {
    static class Unannotated {
        void inherited() {
            writeAndFail();
        }
    }

    @Transactional(label = "class", propagation = REQUIRES_NEW)
    static class Annotated extends Unannotated {
        public void publicMethod() {
            writeAndFail();
        }

        protected void protectedMethod() {
            writeAndFail();
        }

        void packageMethod() {
            writeAndFail();
        }

        private void privateMethod() {
            writeAndFail();
        }

        static void staticMethod() {
            writeAndFail();
        }

        @Transactional(label = "method", propagation = REQUIRES_NEW)
        void ownAnnotation() {
            writeAndFail();
        }

        Runnable makesLambda() {
            return () -> writeAndFail();
        }

        @Override
        public String toString() {
            writeAndFail();
            return "";
        }

        @Override
        protected Object clone() {
            writeAndFail();
            return this;
        }

        String toString(int radix) {
            writeAndFail();
            return "";
        }

        static class Nested {
            void run() {
                writeAndFail();
            }
        }
    }

    static class Subclass extends Annotated {
        void added() {
            writeAndFail();
        }
    }

    @Transactional(label = "subclass", propagation = REQUIRES_NEW)
    static class AnnotatedSubclass extends Annotated {
        void added() {
            writeAndFail();
        }
    }

    @Transactional(label = "interface", propagation = REQUIRES_NEW)
    interface Service {
        void serve();

        default void byDefault() {
            writeAndFail();
        }
    }

    interface WiderService extends Service {}

    static class Implementation implements WiderService {
        @Override
        public void serve() {
            writeAndFail();
        }

        void beyondTheInterface() {
            writeAndFail();
        }
    }

    static class Both extends Annotated implements Service {
        @Override
        public void serve() {
            writeAndFail();
        }
    }

    @Transactional(label = "record", propagation = REQUIRES_NEW)
    record Amount(int cents) {
        void book() {
            writeAndFail();
        }
    }

    @Transactional(label = "enum", propagation = REQUIRES_NEW)
    enum Step {
        ONLY;

        void run() {
            writeAndFail();
        }
    }

    @Transactional(label = "marker", propagation = REQUIRES_NEW)
    interface Marker {}

    interface SubMarker extends Marker {}

    static class Marked implements SubMarker {
        void run() {
            writeAndFail();
        }
    }

    enum MarkedStep implements Marker {
        ONLY;

        void run() {
            writeAndFail();
        }
    }

    private final Annotated annotated = new Annotated();

    @Test
    void classAnnotationCoversEveryInstanceMethodThatIsNotPrivate() {
        assertRollsBackOnce("class", annotated::publicMethod);
        assertRollsBackOnce("class", annotated::protectedMethod);
        assertRollsBackOnce("class", annotated::packageMethod);
        assertRollsBackOnce("class", () -> annotated.toString(2));
    }

    @Test
    void classAnnotationLeavesOutPrivateStaticSyntheticAndObjectMethods() {
        assertNoTransaction(annotated::privateMethod);
        assertNoTransaction(Annotated::staticMethod);
        assertNoTransaction(annotated.makesLambda()::run);
        assertNoTransaction(annotated::toString);
        assertNoTransaction(annotated::clone);
    }

    @Test
    void classAnnotationReachesNeitherSuperclassesNorNestedClasses() {
        assertNoTransaction(annotated::inherited);
        assertNoTransaction(new Annotated.Nested()::run);
    }

    @Test
    void methodAnnotationBeatsTheClass() {
        assertRollsBackOnce("method", annotated::ownAnnotation);
    }

    @Test
    void subclassesInheritTheClassAnnotation() {
        assertRollsBackOnce("class", new Subclass()::added);
    }

    @Test
    void settingsComeFromTheClassThatDeclaresTheBody() {
        assertRollsBackOnce("subclass", new AnnotatedSubclass()::added);
        assertRollsBackOnce("class", new AnnotatedSubclass()::publicMethod);
    }

    @Test
    void interfaceAnnotationCoversItsImplementations() {
        assertRollsBackOnce("interface", new Implementation()::serve);
        assertRollsBackOnce("interface", new Implementation()::byDefault);
        assertRollsBackOnce("interface", new Implementation()::beyondTheInterface);
    }

    @Test
    void interfaceWithNoMethodsCoversItsImplementations() {
        assertRollsBackOnce("marker", new Marked()::run);
        assertRollsBackOnce("marker", MarkedStep.ONLY::run);
    }

    @Test
    void interfaceBeatsSuperclass() {
        assertRollsBackOnce("interface", new Both()::serve);
    }

    @Test
    void recordsAndEnumsTakeAClassAnnotation() {
        assertRollsBackOnce("record", new Amount(1)::book);
        assertRollsBackOnce("enum", Step.ONLY::run);
    }
}
