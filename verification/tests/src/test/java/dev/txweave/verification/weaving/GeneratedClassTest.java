package dev.txweave.verification.weaving;

import static dev.txweave.verification.weaving.Database.manager;
import static dev.txweave.verification.weaving.Database.rows;
import static dev.txweave.verification.weaving.Database.transactions;
import static dev.txweave.verification.weaving.Database.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.NotWovenException;
import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.Transactional;
import dev.txweave.Transactions;
import dev.txweave.conformance.rig.Warnings;
import dev.txweave.jdbi.JdbiTransactions;
import dev.txweave.mybatis.MyBatisTransactions;
import dev.txweave.weaving.Weaving;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.function.Consumer;
import org.apache.ibatis.annotations.Insert;
import org.apache.ibatis.mapping.Environment;
import org.apache.ibatis.session.Configuration;
import org.apache.ibatis.transaction.managed.ManagedTransactionFactory;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.sqlobject.SqlObjectPlugin;
import org.jdbi.v3.sqlobject.statement.SqlUpdate;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.cglib.proxy.Enhancer;
import org.springframework.cglib.proxy.MethodInterceptor;
import org.springframework.data.repository.Repository;

/** Our annotation on methods that a class generated at run time implements. */
@ExtendWith(Database.class)
public class GeneratedClassTest {

    @Transactional(propagation = Propagation.REQUIRES_NEW, label = "type")
    public interface Entries {
        @Insert("insert into entry (text) values (#{text})")
        @SqlUpdate("insert into entry (text) values (?)")
        void add(String text);

        @Transactional(propagation = Propagation.REQUIRES_NEW, label = "default")
        default void addAndFail(String text) {
            write("undone");
            add(text);
            throw new Failure();
        }
    }

    public interface Store {
        @Transactional
        void save(String text);

        @Transactional(propagation = Propagation.NOT_SUPPORTED)
        void log(String text);
    }

    public interface Elsewhere {
        @Transactional
        void save(String text);
    }

    @Transactional
    public interface Customers extends Repository<String, Long> {
        void deleteByName(String name);
    }

    public abstract static class Template {
        @Transactional
        public abstract void save(String text);
    }

    static class Maker {
        static Store store(Consumer<String> body) {
            return (Store) Proxy.newProxyInstance(
                    Store.class.getClassLoader(), new Class<?>[] {Store.class}, (proxy, method, arguments) -> {
                        body.accept((String) arguments[0]);
                        return null;
                    });
        }
    }

    static class WovenStore implements Store {
        @Override
        public void save(String text) {
            Transactions.current().afterCommit(() -> write(text));
        }

        @Override
        public void log(String text) {
            write(text);
        }
    }

    @BeforeEach
    void forgetWarnings() {
        Warnings.take();
    }

    private static Entries entries(String library) {
        if (library.equals("Jdbi")) {
            return JdbiTransactions.create(manager(), manager().dataSource())
                    .installPlugin(new SqlObjectPlugin())
                    .onDemand(Entries.class);
        }
        Configuration configuration = new Configuration(new Environment(
                "test", new ManagedTransactionFactory(), manager().dataSource()));
        configuration.addMapper(Entries.class);
        return MyBatisTransactions.sharedSession(manager(), configuration).getMapper(Entries.class);
    }

    @ParameterizedTest
    @CsvSource({"Jdbi,false", "Jdbi,true", "MyBatis,false", "MyBatis,true"})
    void aLibrarysObjectGetsOneTransactionForEachCall(String library, boolean proxiedToo) {
        Entries entries = proxiedToo ? Weaving.proxy(Entries.class, entries(library)) : entries(library);

        entries.add("a");
        assertThatThrownBy(() -> entries.addAndFail("b")).isInstanceOf(Failure.class);

        assertThat(transactions()).containsExactly("type", "default", "type");
        assertThat(rows()).containsExactly("a", "b");
        assertThat(Warnings.take()).isEmpty();
        assertThat(Weaving.verify(Entries.class)).hasSize(1);
    }

    @Test
    void aWriteBeneathAnyOtherGeneratedClassIsRefused() {
        Entries withoutModule = Jdbi.create(manager().dataSource())
                .installPlugin(new SqlObjectPlugin())
                .onDemand(Entries.class);
        Template subclass =
                (Template) Enhancer.create(Template.class, (MethodInterceptor) (self, method, arguments, parent) -> {
                    write("x");
                    return null;
                });
        ProxyFactory repositories =
                new ProxyFactory(Customers.class, (org.aopalliance.intercept.MethodInterceptor) call -> {
                    write("x");
                    return null;
                });
        Customers repository = (Customers) repositories.getProxy();

        for (Consumer<String> call : List.<Consumer<String>>of(
                Maker.store(Database::write)::save, withoutModule::add, subclass::save, repository::deleteByName)) {
            assertThatThrownBy(() -> call.accept("x"))
                    .hasMessageContainingAll("GeneratedClassTest$", "no woven class implements it");
        }
        assertThat(rows()).isEmpty();
    }

    @Test
    void inATransactionItWarnsOnce() {
        Store store = Maker.store(Database::write);
        manager().run(TransactionDefinition.DEFAULT, status -> {
            store.log("a");
            store.log("b");
        });

        assertThat(rows()).containsExactly("a", "b");
        assertThat(Warnings.take()).singleElement().asString().contains("Store.log", "no woven class implements it");
    }

    @Test
    void aCallThatGetsItsTransactionOrWantsNoneRaisesNoAlarm() {
        Maker.store(Database::write).log("a");
        Maker.store(new WovenStore()::save).save("b");
        Weaving.proxy(Store.class, Maker.store(Database::write)).save("c");
        Weaving.proxy(Store.class, Maker.store(text -> Transactions.current().afterCommit(() -> write(text))))
                .save("d");

        assertThat(rows()).containsExactly("a", "b", "c", "d");
        assertThat(Warnings.take()).isEmpty();
    }

    @Test
    void verifyFailsWhereTheClassIsSurelyGenerated() {
        assertThatThrownBy(() -> Weaving.verify(Customers.class, Store.class, Maker.class))
                .isInstanceOf(NotWovenException.class)
                .hasMessageContainingAll("Customers.deleteByName", "Store.save", "no woven class implements it");
        assertThat(Weaving.verify(Store.class, Maker.class, WovenStore.class)).hasSize(2);
    }

    @Test
    void verifyWarnsWhereAnotherModuleMayHoldTheImplementation() {
        assertThat(Weaving.verify(Elsewhere.class)).isEmpty();
        assertThat(Warnings.take()).singleElement().asString().contains("Elsewhere.save");
    }
}
