package dev.txweave.r2dbc;

import io.r2dbc.spi.ConnectionFactory;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;

/** A loopback relay in front of the test's server, which holds or cuts the request that contains a word. */
final class Relay implements AutoCloseable {
    enum Action {
        HOLD,
        CUT_BEFORE,
        CUT_AFTER
    }

    private record Plan(String word, Action action) {}

    private interface Pump {
        void run() throws IOException, InterruptedException;
    }

    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
    private final AtomicReference<Plan> plan = new AtomicReference<>();
    private final CompletableFuture<Void> reached = new CompletableFuture<>();
    private final CountDownLatch released = new CountDownLatch(1);
    private final Schema schema;

    Relay(Schema schema) throws IOException {
        this.schema = schema;
        start(() -> {
            while (true) {
                Socket client = listener.accept();
                Socket server = new Socket(schema.driver.server().getHost(), schema.driver.port());
                AtomicBoolean loseReply = new AtomicBoolean();
                start(() -> pump(client, server, loseReply, true));
                start(() -> pump(server, client, loseReply, false));
            }
        });
    }

    ConnectionFactory connections() {
        return schema.driver.connectTo(schema.name, "127.0.0.1", listener.getLocalPort());
    }

    void at(String word, Action action) {
        plan.set(new Plan(word, action));
    }

    void awaitArrival() {
        reached.orTimeout(20, TimeUnit.SECONDS).join();
    }

    void release() {
        released.countDown();
    }

    private void pump(Socket from, Socket to, AtomicBoolean loseReply, boolean requests)
            throws IOException, InterruptedException {
        try (from;
                to) {
            to.setTcpNoDelay(true);
            InputStream in = from.getInputStream();
            byte[] buffer = new byte[65_536];
            for (int length = in.read(buffer); length > 0 && (requests || !loseReply.get()); length = in.read(buffer)) {
                Plan due = requests ? plan.get() : null;
                if (due != null
                        && new String(buffer, 0, length, StandardCharsets.ISO_8859_1).contains(due.word)
                        && plan.compareAndSet(due, null)) {
                    reached.complete(null);
                    if (due.action == Action.CUT_BEFORE) {
                        return;
                    } else if (due.action == Action.HOLD) {
                        released.await();
                    }
                    loseReply.set(due.action == Action.CUT_AFTER);
                }
                to.getOutputStream().write(buffer, 0, length);
            }
        }
    }

    private static void start(Pump pump) {
        Thread thread = new Thread(() -> {
            try {
                pump.run();
            } catch (IOException | InterruptedException expected) {
                // A closed socket is how each of these threads ends.
            }
        });
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    public void close() throws IOException {
        release();
        listener.close();
    }
}
