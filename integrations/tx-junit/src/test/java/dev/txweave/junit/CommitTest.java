package dev.txweave.junit;

import static dev.txweave.junit.Examples.allPassed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.txweave.Transactions;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.Scopes;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CommitTest extends ExampleDatabase {

    static class OneMethod {
        @RegisterExtension
        static final TransactionExtension transaction = TransactionExtension.of(manager);

        // docs:begin junit-commit
        @Test
        @Commit
        void thisItemStays() {
            add("pear");
        }
        // docs:end

        @Test
        void thisOneDoesNot() {
            add("apple");
        }
    }

    @Test
    void onAMethodItCommitsThatTestAlone() {
        assertThat(Examples.run(OneMethod.class)).isEqualTo(allPassed(2));
        assertThat(database.committed()).containsExactly("pear");
    }

    @Commit
    abstract static class Committing {
        @RegisterExtension
        static final TransactionExtension transaction = TransactionExtension.of(manager);
    }

    static class WholeClass extends Committing {
        @ParameterizedTest
        @ValueSource(strings = {"a", "b"})
        void parameterized(String name) {
            add(name);
        }

        @Nested
        class Inner {
            @Test
            void nested() {
                Transactions.current().afterCommit(() -> add("after commit"));
            }
        }
    }

    @Test
    void onAClassItCoversSubclassesAndNestedClasses() {
        assertThat(Examples.run(WholeClass.class)).isEqualTo(allPassed(3));
        assertThat(database.committed()).containsExactly("a", "after commit", "b");
    }

    static class NotPassing extends Committing {
        @Test
        void fails() {
            Scopes.thenFail(() -> add("failed")).run();
        }

        @Test
        void isAborted() {
            add("aborted");
            abort();
        }

        @TestFactory
        Stream<DynamicTest> failsDynamically() {
            return Stream.of(dynamicTest("fails", Scopes.thenFail(() -> add("dynamic"))::run));
        }
    }

    @Test
    void aTestThatDoesNotPassIsRolledBack() {
        assertThat(Examples.run(NotPassing.class).failures()).hasSize(2).hasOnlyElementsOfType(Failure.class);
        assertThat(database.committed()).isEmpty();
    }

    static class Doomed extends Committing {
        @Test
        void swallowsAFailure() {
            assertThatThrownBy(() -> Scopes.required(Scopes.thenFail(() -> add("a"))))
                    .isInstanceOf(Failure.class);
        }
    }

    @Test
    void aCommitThatFailsFailsTheTest() {
        assertThat(Examples.run(Doomed.class).failures())
                .singleElement()
                .isInstanceOf(UnexpectedRollbackException.class);
        assertThat(database.committed()).isEmpty();
    }
}
