package dev.txweave.verification.weaving;

import static dev.txweave.Propagation.REQUIRES_NEW;
import static dev.txweave.verification.weaving.Database.assertNoTransaction;
import static dev.txweave.verification.weaving.Database.assertRollsBackOnce;
import static dev.txweave.verification.weaving.Database.writeAndFail;

import dev.txweave.Transactional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(Database.class)
class MethodPlacementTest {
    static class Plain {
        Plain() {}

        Plain(boolean callFromConstructor) {
            privateMethod();
        }

        @Transactional(label = "public", propagation = REQUIRES_NEW)
        public void publicMethod() {
            writeAndFail();
        }

        @Transactional(label = "private", propagation = REQUIRES_NEW)
        private void privateMethod() {
            writeAndFail();
        }

        @Transactional(label = "final", propagation = REQUIRES_NEW)
        final void finalMethod() {
            writeAndFail();
        }

        @Transactional(label = "static", propagation = REQUIRES_NEW)
        static void staticMethod() {
            writeAndFail();
        }

        @Transactional(label = "synchronized", propagation = REQUIRES_NEW)
        synchronized void synchronizedMethod() {
            writeAndFail();
        }

        @Transactional(label = "text", propagation = REQUIRES_NEW)
        void overloaded(String text) {
            writeAndFail();
        }

        @Transactional(label = "numbers", propagation = REQUIRES_NEW)
        void overloaded(int... numbers) {
            writeAndFail();
        }

        void overloaded() {
            writeAndFail();
        }

        void callsItself() {
            privateMethod();
        }

        @Transactional(label = "lambda", propagation = REQUIRES_NEW)
        void runsLambda() {
            Runnable lambda = () -> writeAndFail();
            lambda.run();
        }

        @Transactional(label = "maker", propagation = REQUIRES_NEW)
        Runnable makesLambda() {
            return () -> writeAndFail();
        }

        class Inner {
            @Transactional(label = "inner", propagation = REQUIRES_NEW)
            void run() {
                writeAndFail();
            }
        }
    }

    record Amount(int cents) {
        @Transactional(label = "record", propagation = REQUIRES_NEW)
        void book() {
            writeAndFail();
        }
    }

    enum Step {
        PLAIN,
        WITH_BODY {
            @Override
            void run() {
                writeAndFail();
            }
        };

        @Transactional(label = "enum", propagation = REQUIRES_NEW)
        void run() {
            writeAndFail();
        }
    }

    interface WithBodies {
        @Transactional(label = "default", propagation = REQUIRES_NEW)
        default void defaultMethod() {
            writeAndFail();
        }

        @Transactional(label = "static", propagation = REQUIRES_NEW)
        static void staticMethod() {
            writeAndFail();
        }

        default void callsPrivate() {
            privateMethod();
        }

        @Transactional(label = "private", propagation = REQUIRES_NEW)
        private void privateMethod() {
            writeAndFail();
        }
    }

    private final Plain plain = new Plain();

    @Test
    void everyVisibilityAndModifierIsCovered() {
        assertRollsBackOnce("public", plain::publicMethod);
        assertRollsBackOnce("private", plain::privateMethod);
        assertRollsBackOnce("final", plain::finalMethod);
        assertRollsBackOnce("static", Plain::staticMethod);
        assertRollsBackOnce("synchronized", plain::synchronizedMethod);
    }

    @Test
    void callsFromTheSameObjectAreCovered() {
        assertRollsBackOnce("private", plain::callsItself);
        assertRollsBackOnce("private", () -> new Plain(true));
    }

    @Test
    void eachOverloadHasItsOwnSettings() {
        assertRollsBackOnce("text", () -> plain.overloaded("a"));
        assertRollsBackOnce("numbers", () -> plain.overloaded(1, 2));
        assertNoTransaction(() -> plain.overloaded());
    }

    @Test
    void lambdaBodyStartsNoTransactionOfItsOwn() {
        assertRollsBackOnce("lambda", plain::runsLambda);
        assertNoTransaction(plain.makesLambda()::run);
    }

    @Test
    void recordsAndEnumsAreCovered() {
        assertRollsBackOnce("record", new Amount(1)::book);
        assertRollsBackOnce("enum", Step.PLAIN::run);
        assertRollsBackOnce("enum", Step.WITH_BODY::run);
    }

    @Test
    void innerLocalAndAnonymousClassesAreCovered() {
        class Local {
            @Transactional(label = "local", propagation = REQUIRES_NEW)
            void run() {
                writeAndFail();
            }
        }
        Runnable anonymous = new Runnable() {
            @Override
            @Transactional(label = "anonymous", propagation = REQUIRES_NEW)
            public void run() {
                writeAndFail();
            }
        };

        assertRollsBackOnce("inner", plain.new Inner()::run);
        assertRollsBackOnce("local", new Local()::run);
        assertRollsBackOnce("anonymous", anonymous::run);
    }

    @Test
    void methodsWithBodiesInInterfacesAreCovered() {
        WithBodies bodies = new WithBodies() {};

        assertRollsBackOnce("default", bodies::defaultMethod);
        assertRollsBackOnce("static", WithBodies::staticMethod);
        assertRollsBackOnce("private", bodies::callsPrivate);
    }
}
