package dev.txweave.boot.suite.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.transaction.support.TransactionSynchronizationManager.getResourceMap;

import dev.txweave.boot.suite.shop.Scopes;
import dev.txweave.fixture.Failure;
import java.util.List;
import javax.sql.DataSource;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Primary;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.EnableTransactionManagement;

/** An application of a few beans with no auto-configuration, which a test starts and closes itself. */
public record Small(ConfigurableApplicationContext context) implements AutoCloseable {
    /** Each class is a bean or a configuration, and each text is a property. */
    public static Small with(Object... classesAndProperties) {
        SpringApplicationBuilder builder = new SpringApplicationBuilder(Base.class)
                .web(WebApplicationType.NONE)
                .registerShutdownHook(false)
                .logStartupInfo(false)
                .properties("spring.main.allow-bean-definition-overriding=true")
                .initializers(new Database.Initializer());
        for (Object part : classesAndProperties) {
            if (part instanceof Class<?> type) {
                builder.sources(type)
                        .resourceLoader(new org.springframework.core.io.DefaultResourceLoader(type.getClassLoader()));
            } else {
                builder.properties((String) part);
            }
        }
        return new Small(builder.run());
    }

    public <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    public Scopes scopes() {
        return bean(Scopes.class);
    }

    public void insert(String name) {
        bean(JdbcTemplate.class).update("insert into item values (?)", name);
    }

    public void insertAndFail(String name) {
        insert(name);
        throw new Failure();
    }

    public List<String> items() {
        return context.getBean("database", Database.class).items();
    }

    @Override
    public void close() {
        context.close();
        assertThat(getResourceMap()).isEmpty();
    }

    /** Its beans give way to later ones of the same name. */
    @Configuration(proxyBeanMethods = false)
    @EnableTransactionManagement
    @Import(Scopes.class)
    public static class Base {
        @Bean
        @Primary
        DataSource dataSource(@Qualifier("database") Database database) {
            return database.newPool();
        }

        @Bean
        @Primary
        PlatformTransactionManager transactionManager(DataSource dataSource) {
            return new JdbcTransactionManager(dataSource);
        }

        @Bean
        JdbcTemplate jdbc(DataSource dataSource) {
            return new JdbcTemplate(dataSource);
        }
    }
}
