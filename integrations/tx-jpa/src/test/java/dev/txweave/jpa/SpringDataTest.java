package dev.txweave.jpa;

import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.Transactions;
import dev.txweave.fixture.Scopes.Work;
import jakarta.persistence.LockModeType;
import jakarta.persistence.TransactionRequiredException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Sort;
import org.springframework.data.jpa.domain.Specification;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.JpaSpecificationExecutor;
import org.springframework.data.jpa.repository.Lock;
import org.springframework.data.jpa.repository.Modifying;
import org.springframework.data.jpa.repository.Query;
import org.springframework.data.jpa.repository.support.JpaRepositoryFactory;
import org.springframework.data.repository.query.Param;

class SpringDataTest {
    @RegisterExtension
    static final Shop SHOP = new Shop(Shop.h2("spring"), 1, Map.of());

    private static Accounts accounts;

    interface Balance {
        int getBalance();
    }

    interface Accounts extends JpaRepository<Account, String>, JpaSpecificationExecutor<Account> {
        Page<Account> findByBalanceGreaterThan(int least, Pageable page);

        List<Account> findByIdIn(Collection<String> ids);

        Optional<Balance> findBalanceById(String id);

        boolean existsByBalance(int balance);

        Stream<Account> streamByBalance(int balance);

        Page<Account> richerThan(int least, Pageable page);

        @Query("select a.balance from Account a where a.id = :id")
        int balanceOf(@Param("id") String id);

        @Query(value = "SELECT balance FROM jpa_account WHERE id = ?1", nativeQuery = true)
        Balance nativeBalanceOf(String id);

        @Lock(LockModeType.PESSIMISTIC_WRITE)
        Account findLockedById(String id);

        @Modifying
        @Query("update Account a set a.balance = ?1 where a.id = 'ann'")
        int setAnn(int balance);

        long deleteByBalance(int balance);
    }

    @BeforeAll
    static void makeRepository() {
        SHOP.factory.addNamedQuery(
                "Account.richerThan", SHOP.entities.createQuery("select a from Account a where a.balance > ?1"));
        accounts = new JpaRepositoryFactory(SHOP.entities).getRepository(Accounts.class);
    }

    @BeforeEach
    void addBob() throws Exception {
        SHOP.elsewhere("INSERT INTO jpa_account (id, balance, version) VALUES ('bob', 30, 0)");
    }

    @Test
    void everyKindOfReadRunsWithATransactionAndWithout() throws Exception {
        Specification<Account> poor = (account, query, builder) -> builder.lt(account.get("balance"), 50);
        Work reads = () -> {
            Page<Account> page = accounts.findByBalanceGreaterThan(0, PageRequest.of(0, 1, Sort.by("balance")));
            assertThat(page.getContent()).extracting(account -> account.id).containsExactly("bob");
            assertThat(page.getTotalElements()).isEqualTo(2);
            assertThat(accounts.findByIdIn(List.of("ann", "cy"))).hasSize(1);
            assertThat(accounts.findBalanceById("bob").orElseThrow().getBalance())
                    .isEqualTo(30);
            assertThat(accounts.existsByBalance(100)).isTrue();
            assertThat(accounts.richerThan(0, PageRequest.of(0, 1)).getTotalElements())
                    .isEqualTo(2);
            assertThat(accounts.balanceOf("ann")).isEqualTo(100);
            assertThat(accounts.nativeBalanceOf("bob").getBalance()).isEqualTo(30);
            assertThat(accounts.findAll(poor)).hasSize(1);
            assertThat(accounts.findById("ann")).isPresent();
            assertThat(accounts.count()).isEqualTo(2);
        };
        reads.run();
        readOnly(reads);
        required(reads);
    }

    @Test
    void writesShareTheTransactionsOutcome() throws Exception {
        required(() -> {
            for (Work write : writes()) {
                write.run();
            }
            Transactions.current().setRollbackOnly();
        });
        assertThat(SHOP.rows()).containsExactly("ann=100", "bob=30");
        required(() -> {
            for (Work write : writes()) {
                write.run();
            }
        });
        assertThat(SHOP.rows()).containsExactly("ann=1", "cy=2");
    }

    @Test
    void writesAndLocksNeedATransaction() throws Exception {
        for (Work write : writes()) {
            assertThatThrownBy(write::run).isInstanceOf(TransactionRequiredException.class);
        }
        assertThat(SHOP.rows()).containsExactly("ann=100", "bob=30");
    }

    @Test
    void aStreamIsRefusedSinceSpringKnowsOfNoTransaction() {
        assertThatThrownBy(() -> required(() -> accounts.streamByBalance(30).close()))
                .isInstanceOf(InvalidDataAccessApiUsageException.class)
                .hasMessageContaining("without a surrounding transaction");
    }

    private static List<Work> writes() {
        return List.of(
                () -> accounts.findLockedById("bob"),
                () -> accounts.setAnn(1),
                () -> accounts.save(new Account("cy", 2)),
                () -> accounts.deleteByBalance(30));
    }
}
