package dev.txweave.benchmarks;

import java.sql.SQLException;
import javax.sql.DataSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.TransactionManager;
import org.springframework.transaction.annotation.AnnotationTransactionAttributeSource;
import org.springframework.transaction.interceptor.TransactionInterceptor;

/** Spring's proxy at its fastest: a frozen class proxy. The annotations are on an interface, which is not woven. */
class SpringProxy implements Contender, SpringProxyService {
    private final DataSource pool;
    private SpringProxy self = this;

    SpringProxy(DataSource pool) {
        this.pool = pool;
    }

    static Contender over(DataSource pool) {
        SpringProxy target = new SpringProxy(pool);
        TransactionManager manager = new DataSourceTransactionManager(pool);
        ProxyFactory factory = new ProxyFactory(target);
        factory.addAdvice(new TransactionInterceptor(manager, new AnnotationTransactionAttributeSource()));
        factory.setProxyTargetClass(true);
        factory.setFrozen(true);
        target.self = (SpringProxy) factory.getProxy();
        return target.self;
    }

    @Override
    public long transact(Work work) throws SQLException {
        return SpringAspects.onBoundConnection(pool, work);
    }

    @Override
    public long join(int calls) {
        long sum = 0;
        for (int i = 0; i < calls; i++) {
            sum += self.joined(i);
        }
        return sum;
    }

    @Override
    public int joined(int value) {
        return value;
    }
}
