package dev.txweave.benchmarks;

import java.sql.SQLException;
import javax.sql.DataSource;
import org.jspecify.annotations.NullMarked;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.boot.Banner;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.interceptor.TransactionInterceptor;

/** Spring's annotation through the starter, by a proxy and by weaving alone, beside Spring's own proxy and manager. */
@NullMarked
@Warmup(iterations = 25)
@SuppressWarnings("NullAway.Init")
public class Starter {
    private static final String SELF_CALL = "self-call";
    private static final int CALLS = 1_000;

    /** The contender, over a pool. */
    @State(Scope.Benchmark)
    public abstract static class Subject {
        @Param({Contender.TXWEAVE, SELF_CALL, Contender.SPRING_PROXY})
        public String contender = "";

        Contender service;
        private @Nullable ConfigurableApplicationContext context;

        abstract DataSource openPool() throws SQLException;

        @Setup
        public void open() throws SQLException {
            DataSource pool = openPool();
            if (contender.equals(Contender.SPRING_PROXY)) {
                service = SpringProxy.over(pool);
                return;
            }
            context = start(pool);
            WovenService target = new WovenService(pool);
            if (!contender.equals(SELF_CALL)) {
                ProxyFactory factory = new ProxyFactory(target);
                factory.addAdvice(context.getBean(TransactionInterceptor.class));
                factory.setProxyTargetClass(true);
                factory.setFrozen(true);
                target.self = (WovenService) factory.getProxy();
            }
            service = target.self;
        }

        @TearDown
        public void close() {
            if (context != null) {
                context.close();
            }
        }
    }

    /** On a database that does nothing. */
    public static class OnIdle extends Subject {
        @Override
        DataSource openPool() throws SQLException {
            return IdleDatabase.pool();
        }
    }

    /** On in-memory H2 behind HikariCP. */
    public static class OnH2 extends Subject {
        @Override
        DataSource openPool() throws SQLException {
            return Pools.h2(1);
        }
    }

    @EnableTransactionManagement
    static class Proxies {}

    private static ConfigurableApplicationContext start(DataSource pool) {
        SpringApplication application = new SpringApplication(Proxies.class);
        application.setBannerMode(Banner.Mode.OFF);
        application.setLogStartupInfo(false);
        ApplicationContextInitializer<GenericApplicationContext> manager = context ->
                context.registerBean(PlatformTransactionManager.class, () -> new DataSourceTransactionManager(pool));
        application.addInitializers(manager);
        return application.run();
    }

    @Benchmark
    public long idle(OnIdle subject) throws SQLException {
        return subject.service.transact(Work.NOTHING);
    }

    @Benchmark
    @OperationsPerInvocation(CALLS)
    public long joined(OnIdle subject) throws SQLException {
        return subject.service.join(CALLS);
    }

    @Benchmark
    @Warmup(iterations = 60)
    public long update(OnH2 subject) throws SQLException {
        return subject.service.transact(Work.UPDATE);
    }
}
