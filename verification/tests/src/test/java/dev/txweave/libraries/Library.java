package dev.txweave.libraries;

import dev.txweave.TransactionManager;
import dev.txweave.jdbc.JdbcTransactionManager;
import dev.txweave.jdbi.JdbiTransactions;
import dev.txweave.jooq.JooqTransactions;
import dev.txweave.mybatis.MyBatisTransactions;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.sql.DataSource;
import org.apache.ibatis.annotations.Select;
import org.apache.ibatis.annotations.Update;
import org.apache.ibatis.mapping.Environment;
import org.apache.ibatis.session.Configuration;
import org.apache.ibatis.session.ExecutorType;
import org.apache.ibatis.session.SqlSession;
import org.apache.ibatis.session.SqlSessionFactory;
import org.apache.ibatis.session.SqlSessionFactoryBuilder;
import org.apache.ibatis.transaction.managed.ManagedTransactionFactory;
import org.jdbi.v3.core.Jdbi;
import org.jooq.DSLContext;
import org.jooq.SQLDialect;
import org.jooq.impl.DSL;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Each supported set-up, behind one small interface. Those named PLAIN have {@code dataSource()} and no module. */
enum Library {
    JDBI((manager, dataSource) -> of(JdbiTransactions.create(manager, dataSource))),
    PLAIN_JDBI((manager, dataSource) -> of(Jdbi.create(dataSource))),
    JOOQ((manager, dataSource) ->
            of(DSL.using(JooqTransactions.configuration(manager, dataSource, SQLDialect.DEFAULT)))),
    PLAIN_JOOQ((manager, dataSource) -> of(DSL.using(dataSource, SQLDialect.DEFAULT))),
    MYBATIS((manager, dataSource) -> of(MyBatisTransactions.sharedSession(manager, myBatis(dataSource)))),
    MYBATIS_REUSE((manager, dataSource) ->
            of(MyBatisTransactions.sharedSession(manager, myBatis(dataSource), ExecutorType.REUSE))),
    MYBATIS_BATCH((manager, dataSource) ->
            of(MyBatisTransactions.sharedSession(manager, myBatis(dataSource), ExecutorType.BATCH))),
    PLAIN_MYBATIS((manager, dataSource) -> of(new SqlSessionFactoryBuilder().build(myBatis(dataSource)))),
    JDBC_TEMPLATE((manager, dataSource) -> of(new JdbcTemplate(dataSource))),
    JDBC_CLIENT((manager, dataSource) -> of(JdbcClient.create(dataSource)));

    record Sql(Consumer<String> update, Function<String, Integer> query) {
        void add(String name) {
            update.accept("insert into item values ('" + name + "')");
        }

        int count() {
            return query.apply("select count(*) from item");
        }
    }

    interface AnySql {
        @Update("${sql}")
        void update(String sql);

        @Select("${sql}")
        int query(String sql);
    }

    private interface SetUp {
        Sql on(TransactionManager manager, DataSource dataSource);
    }

    private final SetUp setUp;

    Library(SetUp setUp) {
        this.setUp = setUp;
    }

    Sql on(JdbcTransactionManager manager) {
        return on(manager, manager.dataSource());
    }

    Sql on(TransactionManager manager, DataSource dataSource) {
        return setUp.on(manager, dataSource);
    }

    private static Configuration myBatis(DataSource dataSource) {
        Configuration configuration =
                new Configuration(new Environment("test", new ManagedTransactionFactory(), dataSource));
        configuration.addMapper(AnySql.class);
        return configuration;
    }

    private static Sql of(Jdbi jdbi) {
        return new Sql(
                sql -> jdbi.useHandle(handle -> handle.execute(sql)),
                sql -> jdbi.withHandle(
                        handle -> handle.select(sql).mapTo(Integer.class).one()));
    }

    private static Sql of(DSLContext context) {
        return new Sql(context::execute, sql -> context.fetchSingle(sql).get(0, Integer.class));
    }

    private static Sql of(SqlSession shared) {
        AnySql mapper = shared.getMapper(AnySql.class);
        return new Sql(mapper::update, mapper::query);
    }

    private static Sql of(SqlSessionFactory factory) {
        return new Sql(
                sql -> {
                    try (SqlSession session = factory.openSession()) {
                        session.getMapper(AnySql.class).update(sql);
                        session.commit();
                    }
                },
                sql -> {
                    try (SqlSession session = factory.openSession()) {
                        return session.getMapper(AnySql.class).query(sql);
                    }
                });
    }

    private static Sql of(JdbcTemplate template) {
        return new Sql(template::update, sql -> template.queryForObject(sql, Integer.class));
    }

    private static Sql of(JdbcClient client) {
        return new Sql(
                sql -> client.sql(sql).update(),
                sql -> client.sql(sql).query(Integer.class).single());
    }
}
