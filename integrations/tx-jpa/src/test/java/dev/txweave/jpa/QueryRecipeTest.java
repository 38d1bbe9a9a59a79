package dev.txweave.jpa;

import static dev.txweave.fixture.Scopes.notSupported;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.fixture.Scopes.Work;
import jakarta.persistence.EntityGraph;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Query;
import jakarta.persistence.Tuple;
import jakarta.persistence.TypedQuery;
import jakarta.persistence.criteria.CriteriaBuilder;
import jakarta.persistence.criteria.CriteriaDelete;
import jakarta.persistence.criteria.CriteriaQuery;
import jakarta.persistence.criteria.CriteriaUpdate;
import jakarta.persistence.criteria.Path;
import jakarta.persistence.criteria.Root;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hibernate.Hibernate;
import org.hibernate.Session;
import org.hibernate.query.NativeQuery;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A query that moves to another scope is the one that was set up. */
class QueryRecipeTest {
    @RegisterExtension
    static final Shop SHOP = new Shop(Shop.h2("recipes"), 2, Map.of());

    private final EntityManager entities = SHOP.entities;
    private final CriteriaBuilder builder = entities.getCriteriaBuilder();

    @BeforeEach
    void addBob() throws Exception {
        SHOP.elsewhere("INSERT INTO jpa_account (id, balance, version) VALUES ('bob', 30, 0)");
    }

    @Test
    void aSelectKeepsItsCriteria() throws Exception {
        CriteriaQuery<String> criteria = builder.createQuery(String.class);
        Path<String> id = criteria.from(Account.class).get("id");
        TypedQuery<String> query = entities.createQuery(criteria.select(id).where(builder.equal(id, "ann")));
        criteria.where(builder.equal(id, "bob"));
        inEachScope(() -> assertThat(query.getResultList()).containsExactly("ann"));
    }

    @Test
    void aTupleStillKnowsItsElements() throws Exception {
        CriteriaQuery<Tuple> criteria = builder.createTupleQuery();
        Root<Account> account = criteria.from(Account.class);
        Path<String> id = account.get("id");
        Path<Integer> balance = account.get("balance");
        criteria.select(builder.tuple(id, balance.alias("money"))).where(builder.equal(id, "ann"));
        TypedQuery<Tuple> query = entities.createQuery(criteria);
        criteria.select(builder.tuple(balance)).where(builder.equal(id, "bob"));
        inEachScope(() -> {
            Tuple row = query.getSingleResult();
            assertThat(List.of(row.get(id), row.get(balance), row.get("money"))).containsExactly("ann", 100, 100);
        });
    }

    @Test
    void anUpdateAndADeleteKeepTheirCriteria() throws Exception {
        CriteriaUpdate<Account> update = builder.createCriteriaUpdate(Account.class);
        Path<String> updated = update.from(Account.class).get("id");
        Query zeroAnn = entities.createQuery(update.set("balance", 0).where(builder.equal(updated, "ann")));
        update.where(builder.equal(updated, "bob"));
        CriteriaDelete<Account> delete = builder.createCriteriaDelete(Account.class);
        Path<String> deleted = delete.from(Account.class).get("id");
        Query deleteBob = entities.createQuery(delete.where(builder.equal(deleted, "bob")));
        delete.where(builder.equal(deleted, "ann"));
        required(() -> {
            zeroAnn.executeUpdate();
            deleteBob.executeUpdate();
        });
        assertThat(SHOP.rows()).containsExactly("ann=0");
    }

    @Test
    void listsAndMapsOfParametersAreKeptAsTheyWere() throws Exception {
        List<String> ids = new ArrayList<>(List.of("ann"));
        Map<String, Object> values = new HashMap<>(Map.of("ids", ids));
        Session session = entities.unwrap(Session.class);
        List<Query> queries = List.of(
                entities.createQuery("select id from Account where id in :ids").setParameter("ids", ids),
                entities.createNativeQuery("SELECT id FROM jpa_account WHERE id IN (?1)")
                        .setParameter(1, ids),
                session.createQuery("select id from Account where id in :ids", String.class)
                        .setProperties(values));
        ids.set(0, "bob");
        values.clear();
        for (Query query : queries) {
            inEachScope(() -> assertThat(query.getSingleResult()).isEqualTo("ann"));
        }
    }

    /** Hibernate reads a graph when the query runs. */
    @Test
    void anEntityGraphWorksAsOnAPlainEntityManager() throws Exception {
        SHOP.elsewhere("MERGE INTO jpa_basket (id) VALUES ('b')");
        try (EntityManager plain = SHOP.factory.createEntityManager()) {
            boolean expected = Hibernate.isInitialized(withEditedGraph(plain).getSingleResult().items);
            TypedQuery<Shop.Basket> query = withEditedGraph(entities);
            inEachScope(() -> assertThat(Hibernate.isInitialized(query.getSingleResult().items))
                    .isEqualTo(expected));
        }
    }

    private static TypedQuery<Shop.Basket> withEditedGraph(EntityManager source) {
        EntityGraph<Shop.Basket> graph = source.createEntityGraph(Shop.Basket.class);
        TypedQuery<Shop.Basket> query =
                source.createQuery("from Basket", Shop.Basket.class).setHint("jakarta.persistence.loadgraph", graph);
        graph.addAttributeNodes("items");
        return query;
    }

    @Test
    void settingsMadeThroughHibernatesInterfaceMoveWithIt() throws Exception {
        Query query = entities.createNativeQuery("SELECT * FROM jpa_account WHERE id = 'ann'");
        query.unwrap(NativeQuery.class).addScalar("balance").addScalar("id");
        inEachScope(() -> assertThat((Object[]) query.getSingleResult()).containsExactly(100, "ann"));
    }

    @Test
    void aSettingThatCannotMoveIsNotDroppedSilently() throws Exception {
        Query query = entities.createNativeQuery("SELECT * FROM jpa_account WHERE id = 'ann'");
        query.unwrap(NativeQuery.class).addRoot("a", Account.class);
        assertThat(query.getSingleResult()).isInstanceOf(Account.class);
        assertThatThrownBy(() -> required(query::getSingleResult)).hasMessageContaining("addRoot");
    }

    @Test
    void aQueryCanBeGivenAName() throws Exception {
        required(() -> SHOP.factory.addNamedQuery(
                "ids",
                entities.createQuery("select id from Account order by id").setMaxResults(1)));
        assertThat(entities.createNamedQuery("ids").getSingleResult()).isEqualTo("ann");
    }

    private static void inEachScope(Work check) throws Exception {
        required(() -> {
            check.run();
            requiresNew(check);
            notSupported(check);
        });
        check.run();
    }
}
