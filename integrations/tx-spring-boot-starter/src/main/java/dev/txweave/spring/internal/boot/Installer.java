package dev.txweave.spring.internal.boot;

import dev.txweave.spring.internal.calls.Application;
import dev.txweave.spring.internal.calls.Applications;
import dev.txweave.spring.internal.manager.Settings;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultSingletonBeanRegistry;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.util.ClassUtils;

/** Puts the starter into a context. It is no auto-configuration, because a test slice would leave that out. */
public final class Installer implements ApplicationContextInitializer<ConfigurableApplicationContext> {
    @Override
    public void initialize(ConfigurableApplicationContext context) {
        if (!ClassUtils.isPresent(
                "org.springframework.transaction.TransactionManager", getClass().getClassLoader())) {
            throw new IllegalStateException("tx-spring-boot-starter needs spring-tx. Add spring-boot-starter-jdbc or"
                    + " spring-boot-starter-data-jpa, or use tx-aspects and tx-jdbc in place of the starter.");
        }
        // Not before: a test may add properties after the initializers have run.
        context.addBeanFactoryPostProcessor(beans -> install(context, beans));
    }

    private static void install(ConfigurableApplicationContext context, ConfigurableListableBeanFactory beans) {
        if (Applications.of(beans) != null) {
            return;
        }
        Settings settings = Settings.in(context.getEnvironment());
        Application application = new Application(beans, settings.enabled());
        Applications.add(application);
        // The first to be registered is the last to be destroyed, also after a start that failed.
        ((DefaultSingletonBeanRegistry) beans)
                .registerDisposableBean(Installer.class.getName(), () -> Applications.remove(application));
        BeanSwap swap = new BeanSwap(context, application, settings);
        beans.addBeanPostProcessor(swap);
        context.addApplicationListener(new Progress(context, application, swap));
    }

    /** A parent hears the events of its children too. */
    private record Progress(ConfigurableApplicationContext context, Application application, BeanSwap swap)
            implements ApplicationListener<ApplicationEvent> {
        @Override
        public void onApplicationEvent(ApplicationEvent event) {
            if (event instanceof ContextRefreshedEvent refreshed
                    && refreshed.getApplicationContext().equals(context)
                    && !application.isRefreshed()) {
                application.hasRefreshed();
                swap.hasRefreshed();
            } else if (event instanceof ApplicationReadyEvent ready
                    && ready.getApplicationContext().equals(context)) {
                application.hasStarted();
            } else if (event instanceof ContextClosedEvent closed
                    && closed.getApplicationContext().equals(context)) {
                swap.isClosing();
            }
        }

        /** A multicaster that has an executor would run it on another thread, where it could not stop the start. */
        @Override
        public boolean supportsAsyncExecution() {
            return false;
        }
    }
}
