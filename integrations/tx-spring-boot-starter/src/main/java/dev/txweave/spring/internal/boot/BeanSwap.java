package dev.txweave.spring.internal.boot;

import dev.txweave.spring.internal.backend.PoolGuard;
import dev.txweave.spring.internal.backend.Protected;
import dev.txweave.spring.internal.calls.Application;
import dev.txweave.spring.internal.calls.Door;
import dev.txweave.spring.internal.manager.Facade;
import dev.txweave.spring.internal.manager.Settings;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.AnnotationTransactionAttributeSource;
import org.springframework.transaction.interceptor.TransactionInterceptor;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.util.ClassUtils;

/** Swaps the managers and the interceptor as they are made, and notes which objects are the context's beans. */
final class BeanSwap implements BeanPostProcessor {
    private final ConfigurableApplicationContext context;
    private final ConfigurableListableBeanFactory beans;
    private final Application application;
    private final Settings settings;
    private final Listeners listeners;
    private final List<Facade> facades = new CopyOnWriteArrayList<>();
    private final Set<Class<?>> beanClasses = ConcurrentHashMap.newKeySet();
    private volatile boolean running;

    BeanSwap(ConfigurableApplicationContext context, Application application, Settings settings) {
        this.context = context;
        this.application = application;
        this.settings = settings;
        beans = context.getBeanFactory();
        listeners = new Listeners(beans);
    }

    /** This runs before the processor that calls {@code @PostConstruct} methods. */
    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
        if (beans.containsBeanDefinition(name)) {
            beanClasses.add(ClassUtils.getUserClass(bean));
            if (beans.getMergedBeanDefinition(name).isSingleton()) {
                application.own(bean);
            }
        }
        return bean;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (!settings.enabled()) {
            return bean;
        }
        if (settings.refuseWritesOutsideScopes() && bean instanceof DataSource pool) {
            return PoolGuard.before(pool, () -> running, beans.getBeanClassLoader());
        }
        if (bean instanceof AbstractPlatformTransactionManager manager) {
            Object swapped = Facade.inPlaceOf(name, manager, beans, settings, listeners::all);
            if (swapped instanceof Facade facade && !application.isRefreshed()) {
                facades.add(facade);
            }
            return swapped;
        }
        if (bean.getClass() == TransactionInterceptor.class
                && bean instanceof TransactionInterceptor interceptor
                && interceptor.getTransactionAttributeSource() instanceof AnnotationTransactionAttributeSource) {
            return new Door(interceptor, managerBeanNameOf(interceptor), beans, context);
        }
        return bean;
    }

    /** XML configuration sets it, and Spring shows it to subclasses alone. */
    private static @Nullable String managerBeanNameOf(TransactionInterceptor interceptor) {
        return (String) Protected.call(
                Protected.find(TransactionInterceptor.class, "getTransactionManagerBeanName"), interceptor);
    }

    void hasRefreshed() {
        if (!settings.enabled()) {
            return;
        }
        listeners.connect();
        if (settings.refuseWritesOutsideScopes()) {
            // A pool refuses nothing until it has a manager, which may be a lazy bean.
            for (PlatformTransactionManager manager : beans.getBeansOfType(
                            PlatformTransactionManager.class, false, true)
                    .values()) {
                if (manager instanceof Facade facade) {
                    facades.add(facade);
                }
            }
        }
        // An invalid option is to stop the start, and not the first request.
        facades.forEach(Facade::engine);
        new StartUpCheck(beans, application.door(), beanClasses).run();
        running = true;
    }

    void isClosing() {
        running = false;
    }
}
