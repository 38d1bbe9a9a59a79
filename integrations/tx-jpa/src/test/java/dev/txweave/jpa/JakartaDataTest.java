package dev.txweave.jpa;

import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Scopes.Work;
import jakarta.data.Order;
import jakarta.data.Sort;
import jakarta.data.exceptions.EntityExistsException;
import jakarta.data.page.Page;
import jakarta.data.page.PageRequest;
import jakarta.persistence.TransactionRequiredException;
import java.util.List;
import java.util.Map;
import org.hibernate.StatelessSession;
import org.hibernate.query.specification.MutationSpecification;
import org.hibernate.query.specification.SelectionSpecification;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.beans.factory.ObjectProvider;

/** Generated for Hibernate 7, whose repositories build their sorted queries on the session's SPI. */
class JakartaDataTest {
    @RegisterExtension
    static final Shop SHOP = new Shop(Shop.h2("data"), 1, Map.of());

    /** With Spring on the class path, the processor's constructor takes a provider of the session. */
    private final Ledger ledger = new Ledger_(new ObjectProvider<>() {
        @Override
        public StatelessSession getObject() {
            return SHOP.manager.statelessSession();
        }
    });

    @Test
    void itsRowsShareTheTransactionsOutcome() throws Exception {
        Work work = () -> {
            ledger.empty();
            ledger.insertAll(List.of(new Account("bob", 30), new Account("cy", 1)));
            ledger.deleteById("cy");
        };
        assertThatThrownBy(() -> required(() -> {
                    work.run();
                    throw new IllegalStateException("undo");
                }))
                .hasMessage("undo");
        assertThat(SHOP.rows()).containsExactly("ann=100");
        required(work);
        assertThat(SHOP.rows()).containsExactly("ann=0", "bob=30");
    }

    @Test
    void aSwallowedDuplicateRollsBack() throws Exception {
        assertThatThrownBy(() -> required(() -> assertThatThrownBy(
                                () -> ledger.insertAll(List.of(new Account("bob", 30), new Account("ann", 1))))
                        .isInstanceOf(EntityExistsException.class)))
                .isInstanceOf(UnexpectedRollbackException.class);
        assertThat(SHOP.rows()).containsExactly("ann=100");
    }

    @Test
    void readsRunWithATransactionAndWithout() throws Exception {
        SHOP.elsewhere("INSERT INTO jpa_account (id, balance, version) VALUES ('bob', 30, 0)");
        Work reads = () -> {
            assertThat(ledger.findById("ann")).isPresent();
            assertThat(ledger.findAll()).hasSize(2);
            assertThat(ledger.above(0, Sort.asc("balance")))
                    .extracting(account -> account.id)
                    .containsExactly("bob", "ann");
            Page<Account> page = ledger.findAll(PageRequest.ofSize(1), Order.by(Sort.asc("id")));
            assertThat(page.content()).extracting(account -> account.id).containsExactly("ann");
            assertThat(page.totalElements()).isEqualTo(2);
            assertThat(SelectionSpecification.create(Account.class)
                            .createQuery(SHOP.entities)
                            .list())
                    .hasSize(2);
        };
        reads.run();
        readOnly(reads);
    }

    @Test
    void writesNeedATransaction() throws Exception {
        assertThatThrownBy(ledger::empty).hasCauseInstanceOf(TransactionRequiredException.class);
        assertThatThrownBy(() -> ledger.save(new Account("bob", 30)))
                .hasCauseInstanceOf(TransactionRequiredException.class);
        assertThatThrownBy(() -> MutationSpecification.create(Account.class, "delete from Account")
                        .createQuery(SHOP.manager.statelessSession())
                        .executeUpdate())
                .isInstanceOf(TransactionRequiredException.class);
        assertThat(SHOP.rows()).containsExactly("ann=100");
    }
}
