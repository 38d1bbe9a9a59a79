package dev.txweave.conformance.rig;

import dev.txweave.fixture.Scopes;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/** A TCP relay in front of the test's server. It counts round trips, and can lose a reply. */
public final class Relay implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 10, InetAddress.getByName("127.0.0.1"));
    private final AtomicInteger roundTrips = new AtomicInteger();
    private final AtomicBoolean loseReply = new AtomicBoolean();
    private final String serverUrl;
    private final URI server;

    public Relay(Rig rig) throws IOException {
        serverUrl = rig.schema.url();
        server = URI.create(serverUrl.substring("jdbc:".length()).split("\\?", 2)[0]);
        int port = server.getPort() > 0 ? server.getPort() : rig.database.isPostgres() ? 5432 : 3306;
        start(() -> {
            while (true) {
                Socket client = listener.accept();
                Socket upstream = new Socket(server.getHost(), port);
                AtomicBoolean answered = new AtomicBoolean(true);
                start(() -> pump(client, upstream, answered, true));
                start(() -> pump(upstream, client, answered, false));
            }
        });
    }

    public String url() {
        return serverUrl.replace("//" + server.getRawAuthority(), "//127.0.0.1:" + listener.getLocalPort());
    }

    /** How often a client has spoken after hearing from the server, since this was last asked. */
    public int takeRoundTrips() {
        return roundTrips.getAndSet(0);
    }

    /** The server gets the next request, and the link is cut when it answers. */
    public void loseNextReply() {
        loseReply.set(true);
    }

    private void pump(Socket from, Socket to, AtomicBoolean answered, boolean requests) throws IOException {
        try (from;
                to) {
            to.setTcpNoDelay(true);
            InputStream in = from.getInputStream();
            byte[] buffer = new byte[65_536];
            for (int length = in.read(buffer); length > 0; length = in.read(buffer)) {
                if (answered.getAndSet(!requests) && requests) {
                    roundTrips.incrementAndGet();
                }
                if (!requests && loseReply.getAndSet(false)) {
                    return;
                }
                to.getOutputStream().write(buffer, 0, length);
            }
        }
    }

    private static void start(Scopes.Work work) {
        Thread thread = new Thread(() -> {
            try {
                work.run();
            } catch (Exception expected) {
                // A closed socket is how each of these threads ends.
            }
        });
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }
}
