package dev.txweave.benchmarks;

import javax.sql.DataSource;
import org.jspecify.annotations.NullMarked;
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

/** A Boot application with the starter, over a pool. */
@NullMarked
final class Starter implements AutoCloseable {
    private final DataSource pool;
    private final ConfigurableApplicationContext context;

    @EnableTransactionManagement
    static class Proxies {}

    Starter(DataSource pool) {
        this.pool = pool;
        SpringApplication application = new SpringApplication(Proxies.class);
        application.setBannerMode(Banner.Mode.OFF);
        application.setLogStartupInfo(false);
        ApplicationContextInitializer<GenericApplicationContext> manager = beans ->
                beans.registerBean(PlatformTransactionManager.class, () -> new DataSourceTransactionManager(pool));
        application.addInitializers(manager);
        context = application.run();
    }

    /** Behind the same kind of proxy as {@link SpringProxy}. */
    Contender proxied() {
        WovenService target = new WovenService(pool);
        ProxyFactory factory = new ProxyFactory(target);
        factory.addAdvice(context.getBean(TransactionInterceptor.class));
        factory.setProxyTargetClass(true);
        factory.setFrozen(true);
        target.self = (WovenService) factory.getProxy();
        return target.self;
    }

    Contender selfCalling() {
        return new WovenService(pool);
    }

    @Override
    public void close() {
        context.close();
    }
}
