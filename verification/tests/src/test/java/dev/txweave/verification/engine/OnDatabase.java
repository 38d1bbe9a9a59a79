package dev.txweave.verification.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Propagation;
import dev.txweave.Registration;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionManager;
import dev.txweave.TransactionStatus;
import dev.txweave.Transactions;
import dev.txweave.fixture.TestDatabase;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.slf4j.LoggerFactory;

/** Gives each test a database and a manager, and checks afterwards that no connection or scope was left behind. */
abstract class OnDatabase {
    static final TransactionDefinition DEFAULT = TransactionDefinition.DEFAULT;

    final List<String> calls = new ArrayList<>();
    final RuntimeException boom = new IllegalArgumentException("boom");
    TestDatabase database;
    TransactionManager manager;
    DataSource dataSource;

    private final Deque<AutoCloseable> toClose = new ArrayDeque<>();
    private final Logger logger = (Logger) LoggerFactory.getLogger("dev.txweave");
    private final ListAppender<ILoggingEvent> log = new ListAppender<>();

    @BeforeEach
    void openDatabase() {
        log.start();
        logger.addAppender(log);
        database = closeAfter(TestDatabase.h2(4));
        configure(options -> {});
    }

    @AfterEach
    void nothingIsLeftBehind() throws Exception {
        try {
            assertThat(database.connectionsOut()).isZero();
            assertThatThrownBy(Transactions::current).isInstanceOf(IllegalTransactionStateException.class);
        } finally {
            logger.detachAppender(log);
            logger.setLevel(null);
            while (!toClose.isEmpty()) {
                toClose.pop().close();
            }
        }
    }

    void configure(Consumer<JdbcTransactionManager.Builder> options) {
        JdbcTransactionManager.Builder builder = JdbcTransactionManager.builder(database.pool());
        options.accept(builder);
        JdbcTransactionManager built = builder.build();
        use(built, built.dataSource());
    }

    void use(TransactionManager other, DataSource itsDataSource) {
        manager = other;
        dataSource = itsDataSource;
        Registration override = Transactions.override(other);
        closeAfter(override);
    }

    void usePoolOfOne() {
        database = closeAfter(TestDatabase.h2(1));
        configure(options -> {});
    }

    <T extends AutoCloseable> T closeAfter(T resource) {
        toClose.push(resource);
        return resource;
    }

    void insert(String name) {
        TestDatabase.insert(dataSource, name);
    }

    void insertAndFail(String name) {
        insert(name);
        throw boom;
    }

    void fail() {
        throw boom;
    }

    List<String> rows() {
        return database.committed();
    }

    void logAtDebug() {
        logger.setLevel(Level.DEBUG);
    }

    List<String> logged(Level level) {
        return log.list.stream()
                .filter(event -> event.getLevel() == level)
                .map(ILoggingEvent::getFormattedMessage)
                .toList();
    }

    static TransactionStatus current() {
        return Transactions.current();
    }

    static TransactionDefinition named(String name, Propagation propagation) {
        return TransactionDefinition.builder()
                .name(name)
                .propagation(propagation)
                .build();
    }
}
