package dev.txweave.boot.suite;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;

import dev.txweave.boot.suite.rig.OnShop;
import dev.txweave.boot.suite.rig.Work;
import dev.txweave.boot.suite.shop.Events;
import dev.txweave.boot.suite.shop.Owner;
import dev.txweave.boot.suite.shop.Owners;
import jakarta.persistence.EntityManager;
import jakarta.persistence.PersistenceContext;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.web.servlet.setup.MockMvcBuilders;
import org.springframework.web.context.WebApplicationContext;

/** A request has one session, which each of its transactions takes over. */
class OpenInViewTest extends OnShop {
    @Autowired
    private Owners owners;

    @PersistenceContext
    private EntityManager entities;

    private void inRequest(Work work) throws Exception {
        MockMvcBuilders.webAppContextSetup((WebApplicationContext) context)
                .build()
                .perform(get("/").requestAttr("work", work));
    }

    @Test
    void theViewLoadsLazilyAfterTheTransaction() throws Exception {
        inRequest(() -> insert(owners.ada().petNames().get(0)));
        assertThat(database.items()).containsExactly("Rex");
    }

    @Test
    void aSessionThatHasLoadedLazilyStillJoinsTheTransaction() throws Exception {
        inRequest(() -> {
            Owner ada = entities.find(Owner.class, 1);
            assertThat(ada.petNames()).containsExactly("Rex");
            scopes.required(() -> ada.rename("Grace"));
            assertThat(failureOf(() -> scopes.required(() -> {
                        ada.rename("Undone");
                        entities.flush();
                        insertAndFail("a");
                    })))
                    .isEqualTo("Failure");
            assertThat(entities.contains(ada)).isFalse();
            owners.save(new Owner(2, "Bob"));
        });
        assertThat(database.owners()).containsExactly("Grace", "Bob");
        assertThat(database.items()).isEmpty();
    }

    @Test
    void anEntityFromAReadOnlyTransactionCanBeSaved() throws Exception {
        inRequest(() -> {
            Owner ada = owners.ada();
            ada.rename("Grace");
            owners.save(ada);
            assertThat(ada.petNames()).containsExactly("Rex");
        });
        assertThat(database.owners()).containsExactly("Grace");
    }

    @Test
    void theRequestGoesOnAfterAFailedCommit() throws Exception {
        inRequest(() -> {
            assertThat(failureOf(() -> owners.save(new Owner(2, "Ada")))).isEqualTo("DataIntegrityViolationException");
            owners.save(new Owner(3, "Cy"));
            assertThat(owners.ada().petNames()).containsExactly("Rex");
        });
        assertThat(database.owners()).containsExactly("Ada", "Cy");
    }

    @Test
    void suspendingScopesAndListenersLeaveTheViewsSessionInPlace() throws Exception {
        inRequest(() -> {
            Owner ada = owners.ada();
            scopes.required(() -> {
                scopes.requiresNew(() -> assertThat(owners.ada()).isNotSameAs(ada));
                scopes.notSupported(() -> assertThat(owners.ada()).isNotSameAs(ada));
                context.publishEvent(new Events.AfterCommitInNewTransaction(
                        () -> insert(ada.petNames().get(0))));
            });
            scopes.supports(() -> scopes.required(() -> assertThat(owners.ada()).isSameAs(ada)));
            assertThat(owners.ada()).isSameAs(ada);
        });
        assertThat(database.items()).containsExactly("Rex");
    }
}
