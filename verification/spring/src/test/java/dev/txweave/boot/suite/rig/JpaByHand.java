package dev.txweave.boot.suite.rig;

import dev.txweave.boot.suite.shop.Owner;
import jakarta.persistence.EntityManagerFactory;
import java.util.Map;
import javax.sql.DataSource;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;
import org.springframework.transaction.PlatformTransactionManager;

/** Gives a {@link Small} application a JPA manager, as applications with several data sources set one up. */
@Configuration(proxyBeanMethods = false)
public class JpaByHand {
    /** The two settings by which applications have Hibernate borrow at the first statement. */
    public static final String NO_AUTO_COMMIT = "hibernate.connection.provider_disables_autocommit";

    public static final String UNPREPARED = "unprepared";

    @Bean
    LocalContainerEntityManagerFactoryBean entityManagerFactory(DataSource dataSource, Environment settings) {
        HibernateJpaVendorAdapter hibernate = new HibernateJpaVendorAdapter();
        hibernate.setPrepareConnection(!settings.containsProperty(UNPREPARED));
        LocalContainerEntityManagerFactoryBean factory = new LocalContainerEntityManagerFactoryBean();
        factory.setDataSource(dataSource);
        factory.setJpaVendorAdapter(hibernate);
        factory.setPackagesToScan(Owner.class.getPackageName());
        factory.setJpaPropertyMap(Map.of(
                NO_AUTO_COMMIT,
                settings.containsProperty(NO_AUTO_COMMIT),
                "jakarta.persistence.validation.mode",
                "none"));
        return factory;
    }

    @Bean
    PlatformTransactionManager transactionManager(EntityManagerFactory factory) {
        return new JpaTransactionManager(factory);
    }
}
