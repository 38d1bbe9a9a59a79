package dev.txweave.internal.hosting;

import dev.txweave.TransactionDefinition;
import dev.txweave.internal.observing.Observers;
import dev.txweave.internal.rules.ManagerOptions;
import dev.txweave.internal.rules.MethodRules;
import dev.txweave.internal.rules.RollbackRules;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The other engine, as the doors see it. It lives in a module of its own, since this one knows no reactive library. */
public interface ReactiveEngine {

    /** Called once, before its manager is handed out. */
    void configure(ManagerOptions options, Observers observers, Function<TransactionDefinition, RollbackRules> rulesOf);

    /** A stream that runs the body in a scope at each subscription; null if it has no stream of that type. */
    @Nullable
    Object defer(TransactionDefinition definition, MethodRules rules, Class<?> resultType, Callable<?> body);
}
