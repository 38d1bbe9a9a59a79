package dev.txweave.boot.suite;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.verify;

import dev.txweave.boot.suite.rig.Diary;
import dev.txweave.boot.suite.rig.OnShop;
import dev.txweave.boot.suite.rig.Work;
import dev.txweave.boot.suite.shop.Scopes;
import dev.txweave.fixture.Failure;
import java.sql.Statement;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.batch.core.job.builder.JobBuilder;
import org.springframework.batch.core.repository.JobRepository;
import org.springframework.batch.core.step.builder.StepBuilder;
import org.springframework.batch.core.step.tasklet.TaskletStep;
import org.springframework.boot.test.context.TestConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.test.context.ActiveProfiles;
import org.springframework.test.context.bean.override.mockito.MockitoSpyBean;
import org.springframework.transaction.PlatformTransactionManager;

/** Flyway, Liquibase, Spring Batch, a spy and Boot's own properties, in one context since each is slow to start. */
@ActiveProfiles("tools")
@Import({ToolsTest.Job.class, Diary.class})
class ToolsTest extends OnShop {
    @MockitoSpyBean
    private Scopes spy;

    @TestConfiguration(proxyBeanMethods = false)
    static class Job {
        /** Its type is in another package in each version. The second step writes and fails. */
        @Bean
        Object job(JobRepository repository, PlatformTransactionManager manager, JdbcTemplate jdbc) {
            Function<String, TaskletStep> step = name -> new StepBuilder(name, repository)
                    .tasklet(
                            (contribution, chunk) -> {
                                jdbc.update("insert into item values (?)", name);
                                if (name.equals("second")) {
                                    throw new Failure();
                                }
                                return null;
                            },
                            manager)
                    .build();
            return new JobBuilder("job", repository)
                    .start(step.apply("first"))
                    .next(step.apply("second"))
                    .build();
        }
    }

    private static List<String> atStart;

    @BeforeEach
    void noteWhatTheStartLeft() {
        atStart = atStart == null ? database.items() : atStart;
    }

    @Test
    void migrationsAndTheJobHaveRun() {
        assertThat(atStart).containsExactly("first", "flyway", "liquibase");
        assertThat(database.column("select status from batch_job_execution")).containsExactly("FAILED");
    }

    @Test
    void bootConfiguresTheManager() throws Exception {
        Diary diary = context.getBean(Diary.class);
        diary.lines.clear();
        scopes.required(() -> assertThat(jdbc.<Integer>execute((Statement statement) -> statement.getQueryTimeout()))
                .isBetween(2000, 4001));
        assertThat(diary.begun()).isOne();
    }

    @Test
    void aSpyKeepsItsOneTransaction() throws Exception {
        Work work = () -> insertAndFail("undone");
        assertThat(Diary.of(manager, () -> failureOf(() -> spy.requiresNew(work)))
                        .begun())
                .isOne();
        verify(spy).requiresNew(work);
        assertThat(database.items()).doesNotContain("undone");
    }
}
