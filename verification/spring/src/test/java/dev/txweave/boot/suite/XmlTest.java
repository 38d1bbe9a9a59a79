package dev.txweave.boot.suite;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static dev.txweave.boot.suite.rig.Sides.stockOrStarter;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.boot.suite.rig.Database;
import dev.txweave.boot.suite.rig.Sides;
import dev.txweave.boot.suite.rig.Small;
import dev.txweave.boot.suite.rig.Work;
import java.util.List;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.ImportResource;
import org.springframework.context.annotation.Primary;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.Transactional;

/** {@code <tx:annotation-driven>} names its manager, and has Spring read the annotations of public methods alone. */
@ExtendWith(OutputCaptureExtension.class)
class XmlTest {
    @Configuration(proxyBeanMethods = false)
    @ImportResource("classpath:transactions.xml")
    static class Xml {
        @Bean
        DataSource dataSource(Database database) {
            return database.newPool();
        }

        @Bean
        PlatformTransactionManager named(DataSource pool) {
            return new JdbcTransactionManager(pool);
        }

        @Bean
        @Primary
        PlatformTransactionManager other(Database database) {
            return new JdbcTransactionManager(new DriverManagerDataSource(database.url()));
        }

        @Bean
        JdbcTemplate jdbc(DataSource pool) {
            return new JdbcTemplate(pool);
        }
    }

    static class Service {
        @Transactional
        public void open(Work work) throws Exception {
            work.run();
        }

        @Transactional(timeoutString = "${shop.timeout}")
        void inPackage(Work work) throws Exception {
            work.run();
        }

        @Transactional
        private void hidden(Work work) throws Exception {
            work.run();
        }
    }

    @Test
    void everyMethodRunsOnTheNamedManager(CapturedOutput output) {
        try (Small app = new Small(new SpringApplicationBuilder(Xml.class, Service.class)
                .web(WebApplicationType.NONE)
                .initializers(new Database.Initializer())
                .run())) {
            Service service = app.bean(Service.class);
            assertThat(List.<Work>of(
                            () -> service.open(() -> app.insertAndFail("public")),
                            () -> service.inPackage(() -> app.insertAndFail("in package")),
                            () -> service.hidden(() -> app.insertAndFail("private"))))
                    .extracting(work -> failureOf(work))
                    .containsOnly("Failure");
            assertThat(app.items()).isEqualTo(stockOrStarter(List.of("in package", "private"), List.of()));
            assertThat(output.getAll().contains("Service.inPackage (not public)"))
                    .isEqualTo(Sides.STARTER);
        }
    }
}
