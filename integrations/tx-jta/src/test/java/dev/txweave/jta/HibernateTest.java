package dev.txweave.jta;

import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.retried;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.TransactionSystemException;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Version;
import java.util.function.Consumer;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.cfg.Configuration;
import org.hibernate.engine.transaction.jta.platform.internal.NarayanaJtaPlatform;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class HibernateTest extends TwoDatabases {
    private SessionFactory factory;
    private int attempts;

    @Entity(name = "Account")
    static class Account {
        @Id
        int id;

        int balance;

        @Version
        int version;
    }

    @BeforeEach
    void start() throws Exception {
        Configuration configuration = new Configuration().addAnnotatedClass(Account.class);
        configuration.getProperties().put("jakarta.persistence.jtaDataSource", first.guarded);
        configuration.getProperties().put("hibernate.transaction.jta.platform", new NarayanaJtaPlatform());
        factory = configuration
                .setProperty("hibernate.transaction.coordinator_class", "jta")
                .buildSessionFactory();
        first.elsewhere("CREATE TABLE Account (id INT PRIMARY KEY, balance INT CHECK (balance >= 0), version INT)");
        first.elsewhere("INSERT INTO Account VALUES (1, 0, 0)");
    }

    @AfterEach
    void stop() throws Exception {
        factory.close();
        first.elsewhere("DROP TABLE Account");
    }

    @Test
    void aStaleVersionInTheBodyIsRetried() throws Exception {
        retried(() -> deposit(1, 1, Session::flush));
        assertBalanceAfterAttempts(101, 2);
        assertThat(second.notes()).containsExactly("deposit");
    }

    @Test
    void aStaleVersionAtTheLastFlushIsRetried() throws Exception {
        retried(() -> deposit(1, 2, session -> {}));
        assertBalanceAfterAttempts(201, 3);
        assertThat(second.notes()).containsExactly("deposit");
    }

    @Test
    void aStaleVersionInAJoinedMethodIsRetried() throws Exception {
        retried(() -> required(() -> deposit(1, 1, Session::flush)));
        assertBalanceAfterAttempts(101, 2);
    }

    @Test
    void theLastAttemptsConflictReachesTheCaller() throws Exception {
        assertThatThrownBy(() -> retried(() -> deposit(1, 3, session -> {})))
                .isInstanceOf(TransactionSystemException.class)
                .hasStackTraceContaining("OptimisticLockException");
        assertBalanceAfterAttempts(300, 3);
        assertThat(second.notes()).isEmpty();
    }

    @Test
    void anotherFailureOfTheFlushIsNotRetried() throws Exception {
        assertThatThrownBy(() -> retried(() -> deposit(-1, 0, session -> {})))
                .isInstanceOf(TransactionSystemException.class);
        assertBalanceAfterAttempts(0, 1);
    }

    private void deposit(int amount, int conflicts, Consumer<Session> then) throws Exception {
        Session session = factory.getCurrentSession();
        session.find(Account.class, 1).balance += amount;
        second.write("deposit");
        if (++attempts <= conflicts) {
            first.elsewhere("UPDATE Account SET balance = balance + 100, version = version + 1");
        }
        then.accept(session);
    }

    private void assertBalanceAfterAttempts(int balance, int expectedAttempts) throws Exception {
        assertThat(XaDatabase.column(first.url, "SELECT balance FROM Account")).containsExactly("" + balance);
        assertThat(attempts).isEqualTo(expectedAttempts);
    }
}
