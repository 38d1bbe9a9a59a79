package dev.txweave.boot.suite;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static dev.txweave.boot.suite.rig.Sides.stockOrStarter;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;

import dev.txweave.boot.suite.rig.HibernateListener;
import dev.txweave.boot.suite.rig.OnShop;
import dev.txweave.boot.suite.rig.Work;
import dev.txweave.boot.suite.shop.Events;
import dev.txweave.boot.suite.shop.ItemMapper;
import dev.txweave.boot.suite.shop.Owner;
import dev.txweave.boot.suite.shop.Owners;
import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.context.ActiveProfiles;
import org.springframework.test.web.servlet.setup.MockMvcBuilders;
import org.springframework.web.context.WebApplicationContext;

/** A pool of one connection, which has auto-commit off. */
@ActiveProfiles("tight")
class TightPoolTest extends OnShop {
    @Autowired
    private Owners owners;

    @Test
    void oneConnectionServesEveryLibrary() throws Exception {
        scopes.required(() -> {
            owners.saveAndFlush(new Owner(2, "Bob"));
            context.getBean(ItemMapper.class).insert("mybatis");
            insert("jdbc");
        });
        assertThat(database.items()).containsExactly("jdbc", "mybatis");
        assertThat(database.owners()).containsExactly("Ada", "Bob");
    }

    @Test
    void aTransactionThatGetsNoConnectionCannotBeCreated() throws Exception {
        scopes.required(() -> {
            insert("kept");
            // With auto-commit off, Boot has Hibernate borrow late, so stock Spring fails in the library too.
            assertThat(List.<Work>of(
                            () -> insert("a"),
                            owners::ada,
                            () -> context.getBean(ItemMapper.class).insert("a")))
                    .extracting(work -> failureOf(() -> scopes.requiresNew(work)))
                    .isEqualTo(stockOrStarter(
                            List.of(
                                    "JDBCConnectionException",
                                    "DataAccessResourceFailureException",
                                    "MyBatisSystemException"),
                            Collections.nCopies(3, "CannotCreateTransactionException")));
        });
        assertThat(database.items()).containsExactly("kept");
    }

    @Test
    void aWriteInAnAfterCommitListenerIsKept() throws Exception {
        scopes.required(() -> context.publishEvent(new Events.AfterCommit(() -> insert("a"))));
        assertThat(database.items()).isEqualTo(stockOrStarter(List.of(), List.of("a")));
    }

    @Test
    void aListenerMayLoadLazilyBetweenOtherWork() throws Exception {
        List<String> seen = new ArrayList<>();
        scopes.required(() -> {
            Owner ada = owners.ada();
            context.publishEvent(new Events.AfterCommit(() -> {
                seen.add(jdbc.queryForObject("select name from owner", String.class));
                seen.addAll(ada.petNames());
                seen.add(jdbc.queryForObject("select name from pet", String.class));
                seen.add(owners.ada().name());
            }));
        });
        assertThat(seen).containsExactly("Ada", "Rex", "Rex", "Ada");
    }

    @Test
    void soMayHibernatesOwnListener() throws Exception {
        List<String> seen = new ArrayList<>();
        scopes.required(() -> {
            Owner ada = owners.ada();
            HibernateListener.afterCompletion(context.getBean(EntityManager.class), () -> {
                seen.add(owners.ada().name());
                seen.addAll(ada.petNames());
                seen.add(jdbc.queryForObject("select name from pet", String.class));
                seen.add(owners.ada().name());
            });
        });
        assertThat(seen).containsExactly("Ada", "Rex", "Rex", "Ada");
    }

    @Test
    void aViewNeedsNoSecondConnection() throws Exception {
        Work work = () -> {
            Owner ada = owners.ada();
            assertThat(ada.petNames()).containsExactly("Rex");
            scopes.required(() -> ada.rename("Grace"));
        };
        MockMvcBuilders.webAppContextSetup((WebApplicationContext) context)
                .build()
                .perform(get("/").requestAttr("work", work));
        assertThat(database.owners()).containsExactly("Grace");
    }

    @Test
    void withNoTransactionThePoolsModeHolds() throws Exception {
        scopes.supports(() -> insert("never committed"));
        assertThat(database.items()).isEmpty();
    }
}
