package dev.txweave.conformance.rig;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.Extension;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.junit.jupiter.api.extension.TestTemplateInvocationContext;
import org.junit.jupiter.api.extension.TestTemplateInvocationContextProvider;

/** Carries out {@link On}. */
final class Rigs implements TestTemplateInvocationContextProvider {

    @Override
    public boolean supportsTestTemplate(ExtensionContext context) {
        return true;
    }

    @Override
    public boolean mayReturnZeroTestTemplateInvocationContexts(ExtensionContext context) {
        return true;
    }

    @Override
    public Stream<TestTemplateInvocationContext> provideTestTemplateInvocationContexts(ExtensionContext context) {
        On on = context.getRequiredTestMethod().getAnnotation(On.class);
        if (List.of(on.except()).contains(Pairing.CURRENT)
                || (on.only().length > 0 && !List.of(on.only()).contains(Pairing.CURRENT))) {
            return Stream.empty();
        }
        return Arrays.stream(on.value())
                .filter(Pairing.CURRENT::includes)
                .flatMap(
                        database -> poolings(on, context.getRequiredTestMethod().getName(), database)
                                .filter(Pairing.CURRENT::includes)
                                .map(pooling -> new Run(database, pooling, on.connections())));
    }

    /** PIT repeats the tests for each mutant, so it asks for one pooling, which varies with test and database. */
    private static Stream<Pooling> poolings(On on, String test, Database database) {
        Pooling[] all = on.pooling();
        return Boolean.getBoolean("rig.onePooling")
                ? Stream.of(all[Math.floorMod(test.hashCode() + database.ordinal(), all.length)])
                : Arrays.stream(all);
    }

    private static final class Run
            implements TestTemplateInvocationContext,
                    ExecutionCondition,
                    BeforeEachCallback,
                    ParameterResolver,
                    AfterEachCallback {
        private final Database database;
        private final Pooling pooling;
        private final int connections;
        private Rig rig;

        Run(Database database, Pooling pooling, int connections) {
            this.database = database;
            this.pooling = pooling;
            this.connections = connections;
        }

        @Override
        public String getDisplayName(int invocationIndex) {
            return database + ", " + pooling;
        }

        @Override
        public List<Extension> getAdditionalExtensions() {
            return List.of(this);
        }

        @Override
        public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
            String variable = database.urlVariable();
            return variable == null || System.getenv(variable) != null
                    ? ConditionEvaluationResult.enabled(null)
                    : ConditionEvaluationResult.disabled(variable + " is not set");
        }

        @Override
        public void beforeEach(ExtensionContext context) throws Exception {
            Warnings.take();
            rig = new Rig(database, pooling, connections);
        }

        @Override
        public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
            return parameter.getParameter().getType() == Rig.class;
        }

        @Override
        public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
            return rig;
        }

        @Override
        public void afterEach(ExtensionContext context) throws Exception {
            try (Rig used = rig) {
                if (context.getExecutionException().isEmpty()) {
                    used.assertClean();
                }
            }
        }
    }
}
