package dev.txweave.verification.weaving;

import static dev.txweave.Propagation.REQUIRES_NEW;
import static dev.txweave.verification.weaving.Database.assertNoTransaction;
import static dev.txweave.verification.weaving.Database.assertRollsBackOnce;
import static dev.txweave.verification.weaving.Database.rows;
import static dev.txweave.verification.weaving.Database.transactions;
import static dev.txweave.verification.weaving.Database.writeAndFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Registration;
import dev.txweave.TransactionDefinition;
import dev.txweave.Transactions;
import dev.txweave.aspects.NameRulesAspect;
import dev.txweave.verification.weaving.services.Orders;
import dev.txweave.weaving.NameRules;
import dev.txweave.weaving.TransactionalMethod;
import dev.txweave.weaving.Weaving;
import org.aspectj.lang.annotation.Aspect;
import org.aspectj.lang.annotation.Pointcut;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(Database.class)
class NameRulesTest {
    @Aspect
    public static class ServiceTransactions extends NameRulesAspect {
        @Pointcut("within(dev.txweave.verification.weaving.services..*)")
        public void scope() {}

        @Override
        protected NameRules rules() {
            return rulesFor("*", "get*", "on*Event", "getAndLock", "get*And*Lock*");
        }
    }

    @Aspect
    public static class RivalTransactions extends NameRulesAspect {
        @Pointcut("execution(* dev.txweave.verification.weaving.services.Orders.contested())")
        public void scope() {}

        @Override
        protected NameRules rules() {
            return rulesFor("contested");
        }
    }

    private final Orders orders = new Orders();

    /** Each rule has its pattern as its label. */
    static NameRules rulesFor(String... patterns) {
        NameRules.Builder rules = NameRules.builder();
        for (String pattern : patterns) {
            rules.rule(
                    pattern,
                    TransactionDefinition.builder()
                            .labels(pattern)
                            .propagation(REQUIRES_NEW)
                            .build());
        }
        return rules.build();
    }

    @Test
    void matchedMethodCommitsAndReturns() {
        assertThat(orders.place()).isEqualTo(1000);

        assertThat(transactions()).containsExactly("*");
        assertThat(rows()).containsExactly("placed");
    }

    @Test
    void longerPatternBeatsShorterOne() {
        assertRollsBackOnce("get*", orders::getOrder);
        assertRollsBackOnce("on*Event", orders::onPaidEvent);
        assertRollsBackOnce("*", orders::onPaid);
    }

    @Test
    void exactNameBeatsALongerPattern() {
        assertRollsBackOnce("getAndLock", orders::getAndLock);
    }

    @Test
    void annotationBeatsEveryRule() {
        assertRollsBackOnce("annotation", orders::getAnnotated);
    }

    @Test
    void rulesLeaveOutStaticAndPrivateMethods() {
        assertNoTransaction(Orders::utility);
    }

    @Test
    void methodThatTwoAspectsHaveRulesForIsRefusedEveryTime() {
        for (int call = 0; call < 2; call++) {
            assertThatThrownBy(orders::contested)
                    .isInstanceOf(IllegalTransactionStateException.class)
                    .hasMessageContainingAll("Orders.contested", "ServiceTransactions", "RivalTransactions");
        }
        assertThat(rows()).isEmpty();
        assertThatThrownBy(() -> Weaving.verify(Orders.class))
                .hasMessageContaining("Orders.contested is matched by the name rules of more than one aspect");
    }

    @Test
    void proxyAddsNoTransactionToAMethodThatRulesHaveWoven() {
        assertRollsBackOnce("*", Weaving.proxy(Runnable.class, orders, rulesFor("run"))::run);
    }

    @ParameterizedTest
    @CsvSource({
        "getOrder, true",
        "get*, true",
        "*Order, true",
        "*tO*, true",
        "g*t*r, true",
        "getOrder*, true",
        "get, false",
        "Get*, false",
        "*Orde, false",
        "getOr*Order, false",
        "*O*O*, false"
    })
    void starStandsForAnyText(String pattern, boolean matches) throws Exception {
        assertThat(rulesFor(pattern).match(Orders.class.getMethod("getOrder")).isPresent())
                .isEqualTo(matches);
    }

    @Test
    void firstOfTwoEquallyLongPatternsWins() throws Exception {
        TransactionalMethod found = rulesFor("*der", "get*")
                .match(Orders.class.getMethod("getOrder"))
                .orElseThrow();

        assertThat(found.source()).isEqualTo("the name rule \"*der\"");
        assertThat(found.definition().name()).isEqualTo(Orders.class.getName() + ".getOrder");
    }

    @Test
    void ruleCanNameItsManager() {
        NameRules rules = NameRules.builder()
                .rule("run", TransactionDefinition.DEFAULT, "orders")
                .build();
        Runnable proxy = Weaving.proxy(Runnable.class, () -> writeAndFail(), rules);

        assertThatThrownBy(proxy::run).hasMessageContaining("named \"orders\"");
        Registration named = Transactions.override("orders", Database.manager());
        try (named) {
            assertRollsBackOnce("", proxy::run);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " ", "get.*", "Orders.get*", "get*()", "a, b", "**"})
    void malformedPatternIsRefused(String pattern) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> rulesFor(pattern))
                .withMessageContaining("\"" + pattern + "\"");
    }

    @Test
    void duplicateRulesAndNoRulesAreRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> rulesFor("a*", "a*"))
                .withMessageContaining("two rules");
        assertThatIllegalArgumentException().isThrownBy(() -> rulesFor()).withMessageContaining("no name rule");
    }
}
