package dev.txweave.verification.weaving;

import static dev.txweave.Propagation.REQUIRES_NEW;
import static dev.txweave.verification.weaving.Database.assertNoTransaction;
import static dev.txweave.verification.weaving.Database.assertRollsBackOnce;
import static dev.txweave.verification.weaving.Database.rows;
import static dev.txweave.verification.weaving.Database.transactions;
import static dev.txweave.verification.weaving.Database.writeAndFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.Transactional;
import dev.txweave.verification.weaving.other.Distant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(Database.class)
class OverridePlacementTest {
    interface Store<T> {
        @Transactional(label = "interface", propagation = REQUIRES_NEW)
        void save(T item);

        @Transactional(label = "array", propagation = REQUIRES_NEW)
        default <K extends T> void saveAll(K[] items) {}
    }

    interface NumberStore<N extends Number> extends Store<N> {}

    static class Integers implements NumberStore<Integer> {
        @Override
        public void save(Integer item) {
            writeAndFail();
        }

        @Override
        public <K extends Integer> void saveAll(K[] items) {
            writeAndFail();
        }

        public void save(String unrelated) {
            writeAndFail();
        }
    }

    @Transactional(label = "class", propagation = REQUIRES_NEW)
    static final class AnnotatedClass implements Store<String> {
        @Override
        public void save(String item) {
            writeAndFail();
        }
    }

    static final class AnnotatedMethod implements Store<String> {
        @Override
        @Transactional(label = "own", propagation = REQUIRES_NEW)
        public void save(String item) {
            writeAndFail();
        }
    }

    enum EnumStore implements Store<String> {
        ONLY;

        @Override
        public void save(String item) {
            writeAndFail();
        }
    }

    record RecordStore() implements Store<String> {
        @Override
        public void save(String item) {
            writeAndFail();
        }
    }

    abstract static class Base {
        @Transactional(label = "abstract", propagation = REQUIRES_NEW)
        abstract Object find();

        @Transactional(label = "base", propagation = REQUIRES_NEW)
        public void save(String item) {
            writeAndFail();
        }

        @Transactional(label = "private", propagation = REQUIRES_NEW)
        private void hidden() {}

        @Transactional(label = "static", propagation = REQUIRES_NEW)
        static void shadowed() {}
    }

    static class Middle extends Base {
        @Override
        CharSequence find() {
            return "";
        }
    }

    static class Leaf extends Middle {
        @Override
        String find() {
            writeAndFail();
            return "";
        }

        @Override
        public void save(String item) {
            writeAndFail();
        }

        void hidden() {
            writeAndFail();
        }

        static void shadowed() {
            writeAndFail();
        }
    }

    static class LeafWithInterface extends Middle implements Store<String> {
        @Override
        public void save(String item) {
            writeAndFail();
        }
    }

    static class CallsSuper extends Middle {
        @Override
        public void save(String item) {
            super.save(item);
        }
    }

    /** Public over a package-private class, so javac adds a bridge that copies the annotation. */
    public static class Visible extends Middle {}

    static class Outer<T> {
        abstract class Handler {
            @Transactional(label = "outer", propagation = REQUIRES_NEW)
            abstract void handle(T item);
        }
    }

    static class TextOuter extends Outer<String> {
        class TextHandler extends Handler {
            @Override
            void handle(String item) {
                writeAndFail();
            }
        }
    }

    static class Near extends Distant {
        void local() {
            writeAndFail();
        }

        @Override
        protected void shared() {
            writeAndFail();
        }
    }

    @Test
    void genericInterfaceMethodIsCoveredOnceThroughItsBridge() {
        Store<Integer> store = new Integers();

        assertRollsBackOnce("interface", () -> store.save(1));
        assertRollsBackOnce("interface", () -> new Integers().save(1));
        assertRollsBackOnce("array", () -> store.saveAll(new Integer[0]));
    }

    @Test
    void overloadOfAnInterfaceMethodIsNotCovered() {
        assertNoTransaction(() -> new Integers().save("text"));
    }

    @Test
    void enumsRecordsAndAnonymousClassesInheritFromAnInterfaceMethod() {
        Store<String> anonymous = new Store<>() {
            @Override
            public void save(String item) {
                writeAndFail();
            }
        };

        assertRollsBackOnce("interface", () -> EnumStore.ONLY.save(""));
        assertRollsBackOnce("interface", () -> new RecordStore().save(""));
        assertRollsBackOnce("interface", () -> anonymous.save(""));
    }

    @Test
    void interfaceMethodBeatsTheImplementingClass() {
        assertRollsBackOnce("interface", () -> new AnnotatedClass().save(""));
    }

    @Test
    void ownAnnotationBeatsTheInterfaceMethod() {
        Store<String> store = new AnnotatedMethod();

        assertRollsBackOnce("own", () -> store.save(""));
    }

    @Test
    void interfaceMethodBeatsSuperclassMethod() {
        assertRollsBackOnce("interface", () -> new LeafWithInterface().save(""));
    }

    @Test
    void overridesInheritFromAbstractAndConcreteMethods() {
        Base leaf = new Leaf();

        assertRollsBackOnce("abstract", leaf::find);
        assertRollsBackOnce("base", () -> leaf.save(""));
        assertRollsBackOnce("distant", new Near()::shared);
    }

    @Test
    void methodsThatOnlyShareANameInheritNothing() {
        assertNoTransaction(new Leaf()::hidden);
        assertNoTransaction(Leaf::shadowed);
        assertNoTransaction(new Near()::local);
    }

    @Test
    void visibilityBridgeStartsNoTransactionOfItsOwn() {
        assertRollsBackOnce("base", () -> new Visible().save(""));
    }

    @Test
    void typeArgumentsOfAnEnclosingClassAreResolved() {
        assertRollsBackOnce("outer", () -> new TextOuter().new TextHandler().handle(""));
    }

    @Test
    void callToSuperIsACallOfItsOwn() {
        assertThatThrownBy(() -> new CallsSuper().save("")).isInstanceOf(Failure.class);

        assertThat(transactions()).containsExactly("base", "base");
        assertThat(rows()).isEmpty();
    }
}
