package dev.txweave.verification.weaving;

import static dev.txweave.Propagation.REQUIRES_NEW;
import static dev.txweave.verification.weaving.Database.rows;
import static dev.txweave.verification.weaving.Database.transactions;
import static dev.txweave.verification.weaving.Database.write;
import static dev.txweave.verification.weaving.Database.writeAndFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.Transactional;
import dev.txweave.weaving.Weaving;
import org.aspectj.lang.ProceedingJoinPoint;
import org.aspectj.lang.annotation.Around;
import org.aspectj.lang.annotation.Aspect;
import org.aspectj.lang.annotation.DeclarePrecedence;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(Database.class)
class PrecedenceTest {
    @Aspect
    @DeclarePrecedence("dev.txweave.verification.weaving.PrecedenceTest.Outside, dev.txweave.aspects.TransactionAspect,"
            + " dev.txweave.verification.weaving.PrecedenceTest.Inside")
    public static class Order {}

    @Aspect
    public static class Outside {
        @Around("execution(* dev.txweave.verification.weaving.PrecedenceTest.Service.run())")
        public Object around(ProceedingJoinPoint call) throws Throwable {
            write("outside");
            return call.proceed();
        }
    }

    @Aspect
    public static class Inside {
        @Around("execution(* dev.txweave.verification.weaving.PrecedenceTest.Service.run())")
        public Object around(ProceedingJoinPoint call) throws Throwable {
            write("inside");
            return call.proceed();
        }
    }

    static class Service {
        @Transactional(label = "service", propagation = REQUIRES_NEW)
        void run() {
            writeAndFail();
        }
    }

    @Test
    void declaredPrecedenceDecidesWhichAdviceIsInsideTheTransaction() {
        assertThatThrownBy(new Service()::run).isInstanceOf(Failure.class);

        assertThat(transactions()).containsExactly("service");
        assertThat(rows()).containsExactly("outside");
    }

    @Test
    void methodWithOtherAdviceStillCountsAsWoven() {
        assertThat(Weaving.verify(Service.class)).hasSize(1);
    }
}
