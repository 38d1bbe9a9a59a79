package dev.txweave.verification.weaving;

import static dev.txweave.Propagation.REQUIRES_NEW;
import static dev.txweave.verification.weaving.Database.assertNoTransaction;
import static dev.txweave.verification.weaving.Database.assertRollsBackOnce;
import static dev.txweave.verification.weaving.Database.writeAndFail;
import static java.lang.annotation.RetentionPolicy.RUNTIME;

import dev.txweave.Transactional;
import java.lang.annotation.Retention;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(Database.class)
class ComposedAnnotationTest {
    @Retention(RUNTIME)
    @Transactional(label = "composed", propagation = REQUIRES_NEW)
    @interface One {}

    @Retention(RUNTIME)
    @One
    @interface Two {}

    @Retention(RUNTIME)
    @Two
    @interface Three {}

    @Retention(RUNTIME)
    @Three
    @interface Four {}

    @Retention(RUNTIME)
    @Transactional(label = "rival", propagation = REQUIRES_NEW)
    @interface Rival {}

    @Retention(RUNTIME)
    @Circular
    @interface Circular {}

    interface Service {
        @Four
        void serve();
    }

    static class Methods implements Service {
        @One
        void one() {
            writeAndFail();
        }

        @Two
        void two() {
            writeAndFail();
        }

        @Three
        private void three() {
            writeAndFail();
        }

        @Four
        static void four() {
            writeAndFail();
        }

        @Override
        public void serve() {
            writeAndFail();
        }

        @One
        @Transactional(label = "direct", propagation = REQUIRES_NEW)
        void direct() {
            writeAndFail();
        }

        @Two
        @Rival
        void shallower() {
            writeAndFail();
        }

        @Rival
        @One
        void first() {
            writeAndFail();
        }

        @Circular
        void circular() {
            writeAndFail();
        }
    }

    @Four
    static class Type {
        void run() {
            writeAndFail();
        }
    }

    static class Subtype extends Type {
        void added() {
            writeAndFail();
        }
    }

    @Two
    abstract static class Empty {}

    static class Filled extends Empty {
        void run() {
            writeAndFail();
        }
    }

    static class Parent {
        @Transactional(label = "parent", propagation = REQUIRES_NEW)
        void run() {}
    }

    static class Child extends Parent {
        @Override
        @Three
        void run() {
            writeAndFail();
        }
    }

    private final Methods methods = new Methods();

    @Test
    void composedAnnotationsWorkFourDeepOnMethods() {
        assertRollsBackOnce("composed", methods::one);
        assertRollsBackOnce("composed", methods::two);
        assertRollsBackOnce("composed", methods::three);
        assertRollsBackOnce("composed", Methods::four);
    }

    @Test
    void composedAnnotationsWorkFourDeepOnTypesAndInterfaceMethods() {
        assertRollsBackOnce("composed", new Type()::run);
        assertRollsBackOnce("composed", new Subtype()::added);
        assertRollsBackOnce("composed", new Filled()::run);
        assertRollsBackOnce("composed", methods::serve);
    }

    @Test
    void leastComposedAnnotationWinsAndThenTheFirst() {
        assertRollsBackOnce("direct", methods::direct);
        assertRollsBackOnce("rival", methods::shallower);
        assertRollsBackOnce("rival", methods::first);
    }

    @Test
    void nearerComposedAnnotationBeatsFartherDirectOne() {
        assertRollsBackOnce("composed", new Child()::run);
    }

    @Test
    void annotationThatAnnotatesItselfIsPassedOver() {
        assertNoTransaction(methods::circular);
    }
}
