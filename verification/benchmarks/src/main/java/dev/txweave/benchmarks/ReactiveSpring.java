package dev.txweave.benchmarks;

import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import java.util.function.Function;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.r2dbc.connection.ConnectionFactoryUtils;
import org.springframework.r2dbc.connection.R2dbcTransactionManager;
import org.springframework.transaction.TransactionManager;
import org.springframework.transaction.annotation.AnnotationTransactionAttributeSource;
import org.springframework.transaction.interceptor.TransactionAttributeSourceAdvisor;
import org.springframework.transaction.interceptor.TransactionInterceptor;
import reactor.core.publisher.Mono;

/** Spring's reactive manager behind a frozen class proxy, as {@link SpringProxy} has it. */
class ReactiveSpring implements ReactiveContender, ReactiveSpringService {
    private final ConnectionFactory pool;

    ReactiveSpring(ConnectionFactory pool) {
        this.pool = pool;
    }

    static ReactiveContender over(ConnectionFactory pool) {
        TransactionManager manager = new R2dbcTransactionManager(pool);
        ProxyFactory factory = new ProxyFactory(new ReactiveSpring(pool));
        factory.addAdvisor(new TransactionAttributeSourceAdvisor(
                new TransactionInterceptor(manager, new AnnotationTransactionAttributeSource())));
        factory.setProxyTargetClass(true);
        factory.setFrozen(true);
        return (ReactiveContender) factory.getProxy();
    }

    @Override
    public Mono<Long> transact(Function<Connection, Mono<Long>> work) {
        return ConnectionFactoryUtils.getConnection(pool).flatMap(work);
    }

    @Override
    public Mono<Long> around(Mono<Long> stream) {
        return stream;
    }
}
