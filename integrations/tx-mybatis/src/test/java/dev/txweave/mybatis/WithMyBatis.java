package dev.txweave.mybatis;

import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.fixture.Failure;
import dev.txweave.fixture.OnEachDatabase;
import dev.txweave.fixture.Scopes.Work;
import java.util.List;
import org.apache.ibatis.annotations.CacheNamespace;
import org.apache.ibatis.annotations.Insert;
import org.apache.ibatis.annotations.Select;
import org.apache.ibatis.cursor.Cursor;
import org.apache.ibatis.mapping.Environment;
import org.apache.ibatis.session.Configuration;
import org.apache.ibatis.session.ExecutorType;
import org.apache.ibatis.session.SqlSession;
import org.apache.ibatis.transaction.managed.ManagedTransactionFactory;
import org.junit.jupiter.api.BeforeEach;

abstract class WithMyBatis extends OnEachDatabase {
    interface Items {
        @Insert("insert into item values (#{name})")
        int add(String name);

        @Select("select name from item order by name")
        List<String> all();

        @Select("select name from item order by name")
        Cursor<String> stream();
    }

    @CacheNamespace
    interface CachedItems {
        @Insert("insert into item values (#{name})")
        void add(String name);

        @Select("select name from item order by name")
        List<String> all();
    }

    Configuration configuration;

    @BeforeEach
    void configure() {
        configuration =
                new Configuration(new Environment("test", new ManagedTransactionFactory(), manager.dataSource()));
        configuration.addMapper(Items.class);
        configuration.addMapper(CachedItems.class);
    }

    SqlSession session(ExecutorType type) {
        return MyBatisTransactions.sharedSession(manager, configuration, type);
    }

    static void undoneNested(Work work) {
        assertThatThrownBy(() -> nested(thenFail(work))).isInstanceOf(Failure.class);
    }
}
