package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.Propagation;
import dev.txweave.Transactional;
import dev.txweave.Transactions;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.Scopes.Work;
import java.io.IOException;
import java.lang.reflect.Method;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import javax.sql.DataSource;
import org.aopalliance.intercept.MethodInterceptor;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.TransactionManager;
import org.springframework.transaction.interceptor.NameMatchTransactionAttributeSource;
import org.springframework.transaction.interceptor.RollbackRuleAttribute;
import org.springframework.transaction.interceptor.RuleBasedTransactionAttribute;
import org.springframework.transaction.interceptor.TransactionAspectSupport;
import org.springframework.transaction.interceptor.TransactionInterceptor;

/** Random trees of scopes leave the same rows, and throw the same kinds of exception, as they do under Spring. */
class SpringDifferentialTest {
    private static final int TREES = Integer.getInteger("differential.trees", 10_000);
    private static final long SEED = Long.getLong("differential.seed", 1);

    /** One method for each propagation. */
    public interface Service {
        void required(Work work) throws Exception;

        void supports(Work work) throws Exception;

        void mandatory(Work work) throws Exception;

        void requiresNew(Work work) throws Exception;

        void notSupported(Work work) throws Exception;

        void never(Work work) throws Exception;

        void nested(Work work) throws Exception;
    }

    private static final class Woven implements Service {
        @Override
        @Transactional
        public void required(Work work) throws Exception {
            work.run();
        }

        @Override
        @Transactional(propagation = Propagation.SUPPORTS)
        public void supports(Work work) throws Exception {
            work.run();
        }

        @Override
        @Transactional(propagation = Propagation.MANDATORY)
        public void mandatory(Work work) throws Exception {
            work.run();
        }

        @Override
        @Transactional(propagation = Propagation.REQUIRES_NEW)
        public void requiresNew(Work work) throws Exception {
            work.run();
        }

        @Override
        @Transactional(propagation = Propagation.NOT_SUPPORTED)
        public void notSupported(Work work) throws Exception {
            work.run();
        }

        @Override
        @Transactional(propagation = Propagation.NEVER)
        public void never(Work work) throws Exception {
            work.run();
        }

        @Override
        @Transactional(propagation = Propagation.NESTED)
        public void nested(Work work) throws Exception {
            work.run();
        }
    }

    @On(value = H2, pooling = POOL, connections = 8)
    void rowsAndExceptionsAgree(Rig rig) throws Exception {
        Side txweave = new Side(
                new Woven(),
                new JdbcTemplate(rig.manager().dataSource()),
                () -> Transactions.current().setRollbackOnly());
        Side spring = new Side(
                springService(rig.pool()),
                new JdbcTemplate(rig.pool()),
                () -> TransactionAspectSupport.currentTransactionStatus().setRollbackOnly());
        Set<String> seen = new TreeSet<>();
        Random seeds = new Random(SEED);
        for (int tree = 0; tree < TREES; tree++) {
            long seed = seeds.nextLong();
            List<String> expected = spring.play(seed, rig);
            assertThat(txweave.play(seed, rig))
                    .as("tree %d of seed %d", tree, SEED)
                    .isEqualTo(expected);
            seen.addAll(expected);
        }
        assertThat(seen)
                .contains(
                        "returned",
                        "Failure",
                        "IOException",
                        "SQLException",
                        "UnexpectedRollbackException",
                        "IllegalTransactionStateException",
                        "CannotCreateTransactionException");
    }

    /** With the one rule that txweave adds to Spring's default: an {@code SQLException} rolls back. */
    private static Service springService(DataSource pool) {
        NameMatchTransactionAttributeSource attributes = new NameMatchTransactionAttributeSource();
        for (Propagation propagation : Propagation.values()) {
            RuleBasedTransactionAttribute attribute = new RuleBasedTransactionAttribute();
            attribute.setPropagationBehaviorName("PROPAGATION_" + propagation);
            attribute.setRollbackRules(List.of(new RollbackRuleAttribute(SQLException.class)));
            attributes.addTransactionalMethod(methodOf(propagation).getName(), attribute);
        }
        TransactionManager manager = new org.springframework.jdbc.support.JdbcTransactionManager(pool);
        ProxyFactory proxies = new ProxyFactory(Service.class, new TransactionInterceptor(manager, attributes));
        proxies.addAdvice((MethodInterceptor) call -> {
            ((Work) call.getArguments()[0]).run();
            return null;
        });
        return (Service) proxies.getProxy();
    }

    private static Method methodOf(Propagation propagation) {
        return Arrays.stream(Service.class.getMethods())
                .filter(method ->
                        method.getName().equalsIgnoreCase(propagation.name().replace("_", "")))
                .findAny()
                .orElseThrow();
    }

    /** Grows a tree as it runs it. While the two sides behave alike, the same seed gives both the same tree. */
    private record Side(Service service, JdbcTemplate jdbc, Runnable setRollbackOnly) {

        /** Each step, how each scope ended, and the rows. */
        List<String> play(long seed, Rig rig) throws SQLException {
            List<String> story = new ArrayList<>();
            catchThrowable(() -> scope(new Random(seed), 0, story));
            story.add("rows " + rig.rows());
            rig.schema.execute("DELETE FROM item");
            return story;
        }

        private void scope(Random random, int depth, List<String> story) throws Exception {
            Work body = () -> body(random, depth, story);
            int choice = random.nextInt(12);
            story.add("scope " + choice);
            try {
                switch (choice) {
                    case 0 -> service.supports(body);
                    case 1 -> service.mandatory(body);
                    case 2 -> service.notSupported(body);
                    case 3 -> service.never(body);
                    case 4, 5 -> service.requiresNew(body);
                    case 6, 7, 8 -> service.nested(body);
                    default -> service.required(body);
                }
                story.add("returned");
            } catch (Exception failure) {
                story.add(failure.getClass().getSimpleName());
                throw failure;
            }
        }

        private void body(Random random, int depth, List<String> story) throws Exception {
            for (int steps = 1 + random.nextInt(4); steps > 0; steps--) {
                int choice = random.nextInt(depth < 4 ? 20 : 9);
                if (choice < 8) {
                    story.add("write");
                    jdbc.update("INSERT INTO item VALUES (?)", "row" + story.size());
                } else if (choice == 8) {
                    story.add("rollback-only");
                    setRollbackOnly.run();
                } else if (choice < 12) {
                    scope(random, depth + 1, story);
                } else {
                    catchThrowable(() -> scope(random, depth + 1, story));
                }
            }
            switch (random.nextInt(14)) {
                case 0, 1 -> throw new Failure();
                case 2 -> throw new IOException();
                case 3 -> throw new SQLException();
                default -> {}
            }
        }
    }
}
