package dev.txweave.mybatis;

import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionSynchronization;
import dev.txweave.Transactions;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.Scopes;
import dev.txweave.fixture.Scopes.Work;
import dev.txweave.fixture.TestDatabase;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.apache.ibatis.annotations.CacheNamespace;
import org.apache.ibatis.annotations.Insert;
import org.apache.ibatis.annotations.Select;
import org.apache.ibatis.cache.CacheException;
import org.apache.ibatis.cache.decorators.BlockingCache;
import org.apache.ibatis.session.ExecutorType;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BlockingCacheTest extends WithMyBatis {
    @CacheNamespace(blocking = true)
    interface Blocking {
        @Insert("insert into item values (#{name})")
        void add(String name);

        @Select("select name from item order by name")
        List<String> all();
    }

    private Blocking items;

    @BeforeEach
    void open() {
        configuration.addMapper(Blocking.class);
        // A wait then fails the test instead of hanging it.
        ((BlockingCache) configuration.getCache(Blocking.class.getName())).setTimeout(50);
        items = session(ExecutorType.SIMPLE).getMapper(Blocking.class);
    }

    @Test
    void anAfterCommitCallbackRepeatsAQueryAfterASuspension() {
        List<String> seen = new ArrayList<>();

        required(() -> {
            items.all();
            requiresNew(() -> items.add("a"));
            Transactions.current().afterCommit(() -> seen.addAll(items.all()));
        });

        assertThat(seen).containsExactly("a");
    }

    @Test
    void otherThreadsStillWaitForTheFirstReaderAndGetItsResult() {
        required(() -> {
            items.all();
            assertThatThrownBy(() -> CompletableFuture.runAsync(items::all).join())
                    .hasRootCauseInstanceOf(CacheException.class);
        });
        TestDatabase.insert(database.pool(), "behind the cache");

        assertThat(CompletableFuture.supplyAsync(items::all).join()).isEmpty();
    }

    @Test
    void aQueryAfterAWriteCommitsOverAnEarlierResult() {
        items.all();

        required(() -> {
            items.add("a");
            assertThat(items.all()).containsExactly("a");
        });

        assertThat(items.all()).containsExactly("a");
    }

    @Test
    void inAnyOrderOfScopesAndCallbacksAQueryReturnsWhatTheDatabaseHas() {
        for (int seed = 0; seed < 30; seed++) {
            RandomProgram program = new RandomProgram(seed);
            program.inScope(Scopes::required, 2);
            program.read();

            assertThat(program.faults).as("seed %d", seed).isEmpty();
            assertThat(CompletableFuture.supplyAsync(items::all).join()).isEqualTo(database.committed());
            database.reset();
            configuration.getCache(Blocking.class.getName()).clear();
        }
    }

    /** Collects its faults, since some callbacks' exceptions are only logged. */
    private final class RandomProgram {
        private static final List<Consumer<Work>> SCOPES =
                List.of(Scopes::nested, Scopes::requiresNew, Scopes::notSupported);

        private final List<Throwable> faults = new ArrayList<>();
        private final Random random;
        private int rows;

        RandomProgram(int seed) {
            random = new Random(seed);
        }

        void inScope(Consumer<Work> scope, int depth) {
            Work body = () -> {
                for (int step = 0; step < 4; step++) {
                    switch (random.nextInt(depth == 0 ? 2 : 4)) {
                        case 0 -> query();
                        case 1 -> Transactions.current().register(callbacks());
                        default -> inScope(SCOPES.get(random.nextInt(SCOPES.size())), depth - 1);
                    }
                }
            };
            if (random.nextBoolean()) {
                scope.accept(body);
            } else {
                assertThatThrownBy(() -> scope.accept(thenFail(body))).isInstanceOf(Failure.class);
            }
        }

        private TransactionSynchronization callbacks() {
            int order = random.nextBoolean() ? Integer.MIN_VALUE : 0;
            return new TransactionSynchronization() {
                @Override
                public int order() {
                    return order;
                }

                @Override
                public void beforeCommit(boolean readOnly) {
                    query();
                }

                @Override
                public void afterCommit() {
                    query();
                }

                @Override
                public void afterCompletion(TransactionOutcome outcome) {
                    query();
                }
            };
        }

        private void query() {
            if (random.nextInt(4) == 0) {
                items.add("row" + rows++);
            } else {
                read();
            }
        }

        void read() {
            try {
                assertThat(items.all()).isEqualTo(TestDatabase.items(manager.dataSource()));
            } catch (RuntimeException | AssertionError fault) {
                faults.add(fault);
            }
        }
    }
}
