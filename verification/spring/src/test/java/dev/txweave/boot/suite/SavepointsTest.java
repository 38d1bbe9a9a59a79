package dev.txweave.boot.suite;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static dev.txweave.boot.suite.rig.Sides.stockOrStarter;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.boot.suite.rig.Diary;
import dev.txweave.boot.suite.rig.OnShop;
import dev.txweave.boot.suite.rig.Work;
import dev.txweave.boot.suite.shop.Events;
import dev.txweave.boot.suite.shop.ItemMapper;
import dev.txweave.fixture.Failure;
import java.util.List;
import org.apache.ibatis.session.ExecutorType;
import org.apache.ibatis.session.SqlSessionFactory;
import org.junit.jupiter.api.Test;
import org.mybatis.spring.SqlSessionTemplate;
import org.springframework.test.context.ActiveProfiles;

/** NESTED, which takes a JDBC manager. */
@ActiveProfiles("jdbc")
class SavepointsTest extends OnShop {
    private final Diary diary = new Diary();

    private void undone(Work work) {
        assertThat(failureOf(() -> scopes.nested(() -> {
                    work.run();
                    throw new Failure();
                })))
                .isEqualTo("Failure");
    }

    @Test
    void theOuterWorkSurvives() {
        Diary heard = Diary.of(
                manager,
                () -> scopes.required(() -> {
                    insert("before");
                    assertThat(failureOf(() -> scopes.nested(() -> scopes.required(() -> insert("before")))))
                            .isEqualTo("DuplicateKeyException");
                    scopes.nested(() -> insert("nested"));
                }));
        assertThat(database.items()).containsExactly("before", "nested");
        assertThat(String.join(", ", heard.lines))
                .isEqualTo("beforeBegin, afterBegin, beforeBegin nested, afterBegin nested,"
                        + " beforeRollback nested, afterRollback nested, beforeBegin nested, afterBegin nested,"
                        + " beforeCommit nested, afterCommit nested, beforeCommit, afterCommit");
    }

    @Test
    void savepointsMayBeMadeByHand() {
        template.executeWithoutResult(status -> {
            diary.synchronize("a");
            insert("before");
            Object savepoint = status.createSavepoint();
            insert("undone");
            status.rollbackToSavepoint(savepoint);
            insert("after");
            status.releaseSavepoint(savepoint);
        });
        assertThat(diary.lines).startsWith("a.savepoint", "a.savepointRollback", "a.beforeCommit");
        assertThat(database.items()).containsExactly("after", "before");
    }

    @Test
    void eventsFollowSavepoints() throws Exception {
        scopes.required(() -> {
            undone(() -> {
                context.publishEvent(new Events.AfterCommit(() -> diary.lines.add("undone, told committed")));
                context.publishEvent(new Events.AfterRollback(() -> diary.lines.add("undone, told rolled back")));
            });
            scopes.nested(() -> context.publishEvent(new Events.AfterCommit(() -> diary.lines.add("kept"))));
        });
        assertThat(diary.lines)
                .containsExactly(stockOrStarter("undone, told committed", "undone, told rolled back"), "kept");
    }

    @Test
    void aSynchronizationOfUndoneWorkIsToldSo() throws Exception {
        scopes.required(() -> undone(() -> diary.synchronize("a")));
        assertThat(diary.lines)
                .endsWith(stockOrStarter("a.afterCompletion committed", "a.afterCompletion rolled back"));
    }

    @Test
    void aBatchSessionThatAnUndoneScopeOpenedIsNotReused() throws Exception {
        ItemMapper batch = batchMapper();
        scopes.required(() -> {
            undone(() -> batch.insert("undone"));
            batch.insert("later");
        });
        assertThat(database.items()).isEqualTo(stockOrStarter(List.of("later", "undone"), List.of("later")));
    }

    @Test
    void aBatchThatWaitsAtASavepointIsNotUndone() throws Exception {
        ItemMapper batch = batchMapper();
        scopes.required(() -> {
            batch.insert("before");
            undone(batch::names);
        });
        assertThat(database.items()).isEqualTo(stockOrStarter(List.of(), List.of("before")));
    }

    @Test
    void theCacheForgetsWhatWasUndone() throws Exception {
        ItemMapper mapper = context.getBean(ItemMapper.class);
        scopes.required(() -> {
            mapper.insert("before");
            undone(() -> {
                mapper.insert("undone");
                assertThat(mapper.names()).hasSize(2);
            });
            assertThat(mapper.names()).hasSize(stockOrStarter(2, 1));
        });
    }

    private ItemMapper batchMapper() {
        return new SqlSessionTemplate(context.getBean(SqlSessionFactory.class), ExecutorType.BATCH)
                .getMapper(ItemMapper.class);
    }
}
