package dev.txweave.boot.ours;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.txweave.TransactionListener;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionReport;
import dev.txweave.boot.suite.rig.JpaByHand;
import dev.txweave.boot.suite.rig.Small;
import dev.txweave.boot.suite.rig.Work;
import dev.txweave.boot.suite.shop.Scopes;
import dev.txweave.spring.internal.manager.Settings;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.RecordComponent;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;
import org.springframework.boot.json.JsonParserFactory;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.util.ClassUtils;

/** Each txweave.* property does what its metadata says. */
class SettingsTest {
    private static final Work NOTHING = () -> {};

    @Test
    void disabledGivesStockSpringBack() throws Exception {
        try (Small app = Small.with("txweave.enabled=false")) {
            assertThat(app.bean(PlatformTransactionManager.class)).isExactlyInstanceOf(JdbcTransactionManager.class);
            failureOf(() -> app.scopes().jakarta(() -> app.insertAndFail("proxied")));
            failureOf(() -> app.scopes().unproxied().get(0).jakarta(() -> app.insertAndFail("self-called")));
            assertThat(app.items()).containsExactly("self-called");
            assertThat(failureOf(() -> new Ours().required(NOTHING)))
                    .isEqualTo("dev.txweave.IllegalTransactionStateException");
        }
    }

    @Test
    void theSwitchesTakeEffect() {
        try (Small app = Small.with(
                "txweave.default-timeout=3000",
                "txweave.nested-allowed=false",
                "txweave.validate-on-join=true",
                "txweave.fail-early-on-rollback-only=true",
                "txweave.enforce-read-only=true",
                "txweave.rollback-policy=all-exceptions")) {
            Scopes scopes = app.scopes();
            assertThat(failureOf(() -> scopes.required(() -> {
                        assertThat(app.bean(JdbcTemplate.class)
                                        .<Integer>execute((Statement statement) -> statement.getQueryTimeout()))
                                .isBetween(1000, 3001);
                        assertThat(failureOf(() -> scopes.nested(NOTHING)))
                                .isEqualTo("NestedTransactionNotSupportedException");
                        assertThat(failureOf(() -> scopes.serializable(NOTHING)))
                                .isEqualTo("IllegalTransactionStateException");
                        failureOf(() -> scopes.required(() -> app.insertAndFail("doomed")));
                        assertThat(failureOf(() -> scopes.required(NOTHING))).isEqualTo("UnexpectedRollbackException");
                    })))
                    .isEqualTo("UnexpectedRollbackException");
            assertThatThrownBy(() -> scopes.readOnly(() -> app.insert("read-only")))
                    .hasStackTraceContaining("read-only");
            failureOf(() -> new Ours().required(() -> insertAndThrowChecked(app, "ours")));
            failureOf(() -> scopes.required(() -> insertAndThrowChecked(app, "springs")));
            assertThat(app.items()).containsExactly("springs");
        }
    }

    private static void insertAndThrowChecked(Small app, String item) throws IOException {
        app.insert(item);
        throw new IOException();
    }

    @Test
    void aJoinedFailureNeedNotDoom() throws Exception {
        try (Small app = Small.with("txweave.rollback-on-joined-failure=false")) {
            app.scopes().required(() -> failureOf(() -> app.scopes().required(() -> app.insertAndFail("kept"))));
            assertThat(app.items()).containsExactly("kept");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "txweave.default-timeout=-1s",
                "txweave.retry-backoff.first=2s",
                "txweave.retry-backoff.max=1ms",
                "txweave.rollback-policy=some",
                "txweave.nested-alowed=false"
            })
    void anInvalidValueStopsTheStart(String property) {
        assertThatThrownBy(() -> Small.with(property).close())
                .hasStackTraceContaining(property.replaceAll("\\.(first|max)|=.*", ""));
    }

    static class Mislabelled {
        @Transactional(label = "txweave.retry=2")
        public void run() {}
    }

    static class Counter implements TransactionListener {
        final List<String> ends = new ArrayList<>();

        @Override
        public void onEnd(TransactionReport report, TransactionOutcome outcome) {
            ends.add(outcome.name());
        }
    }

    @Test
    void listenerBeansHearOfTransactionsAndAMistypedLabelIsRefused() throws Exception {
        try (Small app = Small.with(Counter.class, Mislabelled.class)) {
            assertThatThrownBy(app.bean(Mislabelled.class)::run).hasMessageContaining("txweave.retries=2");
            app.scopes().required(NOTHING);
            assertThat(app.bean(Counter.class).ends).containsExactly("COMMITTED");
        }
    }

    static class Querying implements TransactionListener {
        @Autowired
        private JdbcTemplate jdbc;

        private int ends;

        @Override
        public void onEnd(TransactionReport report, TransactionOutcome outcome) {
            ends++;
            jdbc.execute("select 1");
        }
    }

    @Test
    void aListenerBeansSqlLeavesNoConnectionBorrowed() throws Exception {
        try (Small app = Small.with(JpaByHand.class, Querying.class)) {
            app.scopes().required(() -> app.insert("a"));
            assertThat(app.bean(Querying.class).ends).isOne();
            assertThat(app.bean(HikariDataSource.class).getHikariPoolMXBean().getActiveConnections())
                    .isZero();
        }
    }

    @Test
    void theMetadataDescribesTheSettings() throws IOException {
        Map<String, String> types = new HashMap<>();
        Map<String, Object> defaults = new HashMap<>();
        for (Object entry : metadata()) {
            Map<?, ?> property = (Map<?, ?>) entry;
            assertThat((String) property.get("description")).endsWith(".");
            types.put((String) property.get("name"), (String) property.get("type"));
            if (property.containsKey("defaultValue")) {
                defaults.put((String) property.get("name"), property.get("defaultValue"));
            }
        }
        assertThat(types).isEqualTo(typesOf("txweave", Settings.class));
        assertThat(new Binder(new MapConfigurationPropertySource(defaults)).bindOrCreate("txweave", Settings.class))
                .isEqualTo(Settings.in(new StandardEnvironment()));
    }

    private static List<?> metadata() throws IOException {
        for (URL file : java.util.Collections.list(
                Settings.class.getClassLoader().getResources("META-INF/spring-configuration-metadata.json"))) {
            if (file.toString().contains("tx-spring-boot-starter")) {
                try (InputStream json = file.openStream()) {
                    return (List<?>) JsonParserFactory.getJsonParser()
                            .parseMap(new String(json.readAllBytes(), StandardCharsets.UTF_8))
                            .get("properties");
                }
            }
        }
        throw new AssertionError("The starter has no metadata");
    }

    private static Map<String, String> typesOf(String prefix, Class<?> settings) {
        Map<String, String> types = new HashMap<>();
        for (RecordComponent part : settings.getRecordComponents()) {
            String name = prefix + "." + DataObjectPropertyName.toDashedForm(part.getName());
            types.putAll(
                    part.getType().isRecord()
                            ? typesOf(name, part.getType())
                            : Map.of(
                                    name,
                                    ClassUtils.resolvePrimitiveIfNecessary(part.getType())
                                            .getName()));
        }
        return types;
    }
}
