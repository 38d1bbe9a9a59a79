package dev.txweave.verification.weaving;

import static dev.txweave.verification.weaving.Database.assertRollsBackOnce;
import static dev.txweave.verification.weaving.Database.writeAndFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.TransactionDefinition;
import dev.txweave.Transactional;
import dev.txweave.verification.weaving.services.Orders;
import dev.txweave.weaving.NameRules;
import dev.txweave.weaving.TransactionalMethod;
import java.lang.reflect.Method;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Signatures and settings that lie just inside or just outside a rule. */
@ExtendWith(Database.class)
class LookupEdgesTest {
    @Transactional(label = "class", value = "orders")
    interface LookAlikes {
        void equals(String other);

        void equals(Object one, Object other);

        void hashCode(int seed);

        void toString(int width);

        void clone(int copies);

        void finalize(int order);
    }

    interface Store<T, N extends Number> {
        @Transactional(label = "array")
        void saveAll(T[] items);

        @Transactional(label = "list")
        void saveAll(List<? extends T> items, N count);

        @Transactional(label = "bounded")
        <C extends T> void save(C item);
    }

    static class Texts implements Store<String, Integer> {
        @Override
        public void saveAll(String[] items) {
            writeAndFail();
        }

        @Override
        public void saveAll(List<? extends String> items, Integer count) {
            writeAndFail();
        }

        @Override
        public <C extends String> void save(C item) {
            writeAndFail();
        }
    }

    @Test
    void methodsThatOnlyShareANameWithObjectsAreCovered() {
        assertThat(LookAlikes.class.getDeclaredMethods()).hasSize(6).allSatisfy(method -> {
            TransactionalMethod found = TransactionalMethod.byAnnotation(method).orElseThrow();
            assertThat(found.method()).isEqualTo(method);
            assertThat(found.managerName()).isEqualTo("orders");
        });
    }

    @Test
    void genericArraysListsAndBoundedVariablesAreResolved() {
        Texts texts = new Texts();
        assertRollsBackOnce("array", () -> texts.saveAll(new String[0]));
        assertRollsBackOnce("list", () -> texts.saveAll(List.of(), 1));
        assertRollsBackOnce("bounded", () -> texts.save(""));
    }

    @ParameterizedTest
    @CsvSource({"*get*, true", "*ge*et*, false", "*Or*r, true", "*Order*r, false", "*x*, false"})
    void thePartsOfAPatternMatchInOrderAndDoNotOverlap(String pattern, boolean matches) throws Exception {
        assertThat(NameRulesTest.rulesFor(pattern)
                        .match(Orders.class.getMethod("getOrder"))
                        .isPresent())
                .isEqualTo(matches);
    }

    @Test
    void aLeadingStarMakesNoExactName() throws Exception {
        assertThat(NameRulesTest.rulesFor("*r", "get*")
                        .match(Orders.class.getMethod("getOrder"))
                        .orElseThrow()
                        .source())
                .contains("get*");
    }

    @Test
    void aRuleWithABlankManagerIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> NameRules.builder().rule("run", TransactionDefinition.DEFAULT, " "))
                .withMessageContaining("is blank");
    }

    @Test
    void aSuspendFunctionOpensNoScopeOnAThreadUnderAnAnnotationOrARule(@TempDir Path folder) throws Exception {
        Project project = new Project(folder)
                .compile(
                        "package kotlin.coroutines; public interface Continuation {}",
                        "public interface Job { @Transactional Object run(int n, kotlin.coroutines.Continuation next); }");
        try (URLClassLoader loader = project.load()) {
            Method run = loader.loadClass("app.Job").getMethods()[0];
            assertThatThrownBy(() -> TransactionalMethod.byAnnotation(run)
                            .orElseThrow()
                            .boundary()
                            .enter())
                    .isInstanceOf(IllegalTransactionStateException.class)
                    .hasMessageContaining("suspend function");
            assertThatThrownBy(() -> NameRulesTest.rulesFor("*")
                            .match(run)
                            .orElseThrow()
                            .boundary()
                            .enter())
                    .isInstanceOf(IllegalTransactionStateException.class)
                    .hasMessageContaining("suspend function");
        }
    }
}
