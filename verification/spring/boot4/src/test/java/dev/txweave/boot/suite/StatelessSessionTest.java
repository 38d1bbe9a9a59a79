package dev.txweave.boot.suite;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.boot.suite.rig.OnShop;
import dev.txweave.boot.suite.shop.Owner;
import dev.txweave.boot.suite.shop.Owners;
import jakarta.persistence.EntityManagerFactory;
import org.hibernate.SessionFactory;
import org.hibernate.StatelessSession;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.orm.jpa.hibernate.SharedSessionCreator;

/** Spring 7 derives a stateless session from the transaction's, and binds a holder of its own for the two. */
class StatelessSessionTest extends OnShop {
    @Autowired
    private Owners owners;

    private StatelessSession stateless;

    @BeforeEach
    void share() {
        stateless = SharedSessionCreator.createSharedStatelessSession(
                (SessionFactory) context.getBean(EntityManagerFactory.class));
    }

    @Test
    void itCommitsWithTheTransaction() throws Exception {
        scopes.required(() -> {
            stateless.insert(new Owner(2, "Bob"));
            owners.ada().rename("Grace");
        });
        assertThat(database.owners()).containsExactly("Grace", "Bob");
    }

    @Test
    void aNewTransactionInsideHasAnotherSession() {
        assertThat(failureOf(() -> scopes.required(() -> {
                    owners.ada().rename("Undone");
                    stateless.insert(new Owner(2, "Bob"));
                    scopes.requiresNew(() -> owners.save(new Owner(3, "Cy")));
                    insertAndFail("a");
                })))
                .isEqualTo("Failure");
        assertThat(database.owners()).containsExactly("Ada", "Cy");
    }
}
