package dev.txweave.jpa;

import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.querydsl.core.types.Projections;
import com.querydsl.core.types.dsl.PathBuilder;
import com.querydsl.jpa.impl.JPAQuery;
import dev.txweave.fixture.Scopes.Work;
import jakarta.persistence.EntityManager;
import java.sql.Connection;
import java.util.List;
import java.util.Map;
import org.hibernate.ScrollMode;
import org.hibernate.ScrollableResults;
import org.hibernate.Session;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.query.Query;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Libraries that read through Hibernate's own API, with a transaction and without. */
@SuppressWarnings("removal") // The loaders are deprecated only in the newest versions.
class ReadersTest {
    @RegisterExtension
    static final Shop SHOP = new Shop(Shop.h2("readers"), 1, Map.of());

    private final EntityManager entities = SHOP.entities;

    @Test
    void querydslFetchesProjectsAndStreams() throws Exception {
        PathBuilder<Account> account = new PathBuilder<>(Account.class, "account");
        withAndWithoutTransaction(() -> {
            JPAQuery<?> query = new JPAQuery<>(entities)
                    .from(account)
                    .where(account.getString("id").eq("ann"));
            assertThat(query.select(account).fetchOne().balance).isEqualTo(100);
            assertThat(query.select(Projections.list(account.getString("id"), account.get("balance")))
                            .fetch())
                    .containsExactly(List.of("ann", 100));
            assertThat(query.select(account.getString("id")).stream()).containsExactly("ann");
        });
    }

    @Test
    void theSessionFindsLoadsAndQueries() throws Exception {
        withAndWithoutTransaction(() -> {
            Session session = entities.unwrap(Session.class);
            assertThat(session.byId(Account.class).load("ann").balance).isEqualTo(100);
            assertThat(session.byMultipleIds(Account.class).multiLoad("ann")).hasSize(1);
            assertThat(session.createSelectionQuery("from Account", Account.class)
                            .getResultCount())
                    .isOne();
            assertThat(session.createNativeQuery("SELECT id FROM jpa_account", String.class)
                            .uniqueResult())
                    .isEqualTo("ann");
            assertThat(session.doReturningWork(Connection::getCatalog)).isEqualTo("READERS");
            assertThat(session.getSessionFactory()).isSameAs(SHOP.factory);
        });
    }

    @Test
    void theSpiReads() throws Exception {
        withAndWithoutTransaction(() -> {
            for (Object spi : List.of(entities.getDelegate(), entities.unwrap(SessionImplementor.class))) {
                assertThat(((Session) (SessionImplementor) spi)
                                .createSelectionQuery("select id from Account", String.class)
                                .list())
                        .containsExactly("ann");
            }
        });
    }

    @Test
    void anUnwrappedQueryScrolls() throws Exception {
        withAndWithoutTransaction(() -> {
            Query<?> query = entities.createQuery("select id from Account").unwrap(Query.class);
            try (ScrollableResults<?> rows = query.scroll(ScrollMode.FORWARD_ONLY)) {
                assertThat(rows.next()).isTrue();
                assertThat(rows.get()).isEqualTo("ann");
            }
        });
    }

    @Test
    void aSessionUnwrappedAtStartUpFollowsTransactions() throws Exception {
        Session session = entities.unwrap(Session.class);
        required(() -> session.find(Account.class, "ann").balance = 1);
        assertThat(SHOP.rows()).containsExactly("ann=1");
    }

    @Test
    void aLoaderFromOutsideIsRefusedInATransactionThatWouldNotSaveItsEntities() {
        var loader = entities.unwrap(Session.class).byId(Account.class);
        assertThatThrownBy(() -> required(() -> loader.load("ann").balance = 1))
                .hasMessageContaining("made outside a transaction");
    }

    private static void withAndWithoutTransaction(Work read) throws Exception {
        read.run();
        readOnly(read);
        required(read);
    }
}
