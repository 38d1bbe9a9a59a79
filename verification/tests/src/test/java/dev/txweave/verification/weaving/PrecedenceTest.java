package dev.txweave.verification.weaving;

import static dev.txweave.Propagation.REQUIRES_NEW;
import static dev.txweave.verification.weaving.Database.rows;
import static dev.txweave.verification.weaving.Database.transactions;
import static dev.txweave.verification.weaving.Database.writeAndFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.Transactional;
import dev.txweave.weaving.Weaving;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** The aspects around {@link Service#run} are those that {@link com.example.Order} names. */
@ExtendWith(Database.class)
class PrecedenceTest {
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
