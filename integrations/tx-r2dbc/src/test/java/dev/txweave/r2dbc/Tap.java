package dev.txweave.r2dbc;

import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.ConnectionFactoryMetadata;
import io.r2dbc.spi.ConnectionMetadata;
import io.r2dbc.spi.Statement;
import io.r2dbc.spi.ValidationDepth;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/** Lies between the pool and the real driver. It lists the calls that reach the driver, and can delay or fail them. */
final class Tap implements ConnectionFactory {
    private static final Set<String> TAPPED = Set.of(
            "beginTransaction",
            "commitTransaction",
            "rollbackTransaction",
            "createSavepoint",
            "releaseSavepoint",
            "rollbackTransactionToSavepoint",
            "execute");

    final Queue<String> calls = new ConcurrentLinkedQueue<>();

    /** The driver's own connections. */
    final List<Connection> opened = new CopyOnWriteArrayList<>();

    /** Gets the name of each call and what the driver would do, and gives what happens instead. */
    volatile BiFunction<String, Flux<Object>, Flux<Object>> interference = (call, real) -> real;

    /** What the connections call their database, if not what it is. */
    volatile String product;

    private final ConnectionFactory driver;
    private boolean closed;

    /** An answer that is kept back. */
    static final class Gate {
        private final CompletableFuture<Void> reached = new CompletableFuture<>();
        private final Sinks.Empty<Object> opened = Sinks.empty();

        void awaitArrival() {
            reached.orTimeout(20, TimeUnit.SECONDS).join();
        }

        void open() {
            opened.tryEmitEmpty();
        }
    }

    Tap(ConnectionFactory driver) {
        this.driver = driver;
    }

    /** The next such call takes effect, and its answer waits for the gate. */
    Gate hold(String name) {
        Gate gate = new Gate();
        once(
                name,
                real -> real.concatWith(Mono.defer(() -> {
                    gate.reached.complete(null);
                    return gate.opened.asMono();
                })));
        return gate;
    }

    void once(String name, UnaryOperator<Flux<Object>> instead) {
        AtomicBoolean used = new AtomicBoolean();
        interference =
                (call, real) -> call.equals(name) && used.compareAndSet(false, true) ? instead.apply(real) : real;
    }

    @Override
    public Mono<Connection> create() {
        return Mono.<Connection>from(driver.create())
                .flatMap(real -> admit(real)
                        ? Mono.just(wrap(Connection.class, real))
                        : close(real).then(Mono.never()));
    }

    private synchronized boolean admit(Connection real) {
        return !closed && opened.add(real);
    }

    /**
     * In place of disposing of the pool. Having reported a release, reactor-pool looks whether it is disposed of, and if
     * so destroys that connection: a second time, if it has been lent and returned meanwhile.
     */
    synchronized Mono<Void> closeAll() {
        closed = true;
        return Flux.fromIterable(opened).flatMap(Tap::close).then();
    }

    private static Mono<Void> close(Connection real) {
        return Mono.from(real.validate(ValidationDepth.LOCAL))
                .flatMap(open -> open ? Mono.from(real.close()) : Mono.<Void>empty())
                .onErrorComplete();
    }

    private <T> T wrap(Class<T> type, Object real) {
        return type.cast(Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
                    if (method.getName().equals("getDatabaseProductName") && product != null) {
                        return product;
                    }
                    Object result = call(real, method, arguments);
                    if (result == real) {
                        return proxy;
                    }
                    if (result instanceof Statement || result instanceof ConnectionMetadata) {
                        return wrap(method.getReturnType(), result);
                    }
                    if (!TAPPED.contains(method.getName())) {
                        return result;
                    }
                    return Flux.defer(() -> {
                        calls.add(method.getName());
                        return interference.apply(method.getName(), Flux.<Object>from((Publisher<?>) result));
                    });
                }));
    }

    private static Object call(Object real, Method method, Object[] arguments) throws Throwable {
        try {
            return method.invoke(real, arguments);
        } catch (InvocationTargetException thrown) {
            throw thrown.getCause();
        }
    }

    @Override
    public ConnectionFactoryMetadata getMetadata() {
        return driver.getMetadata();
    }
}
