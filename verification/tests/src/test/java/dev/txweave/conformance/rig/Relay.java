package dev.txweave.conformance.rig;

import dev.txweave.fixture.Scopes;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** A TCP relay in front of the test's server. It counts round trips, and can cut a link. */
public final class Relay implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 10, InetAddress.getByName("127.0.0.1"));
    private final AtomicInteger roundTrips = new AtomicInteger();
    private final AtomicBoolean loseReply = new AtomicBoolean();
    private final String serverUrl;
    private final URI server;
    private final Queue<Socket> stranded = new ConcurrentLinkedQueue<>();
    private volatile String cue = "";
    private volatile Supplier<Cut> cuts;

    /** Where a link is cut, as seen from one request. */
    public enum Cut {
        NOWHERE,
        /** The server never gets it. */
        BEFORE,
        /** The server gets it, and the link is gone while it works. */
        DURING,
        /** The server has answered. */
        AFTER,
        /** The server never gets it, and believes that the client is still there. */
        UNNOTICED
    }

    private static final class Link {
        final AtomicBoolean answered = new AtomicBoolean(true);
        volatile boolean losesReply;
        boolean cued;
    }

    public Relay(Rig rig) throws IOException {
        serverUrl = rig.schema.url();
        server = URI.create(serverUrl.substring("jdbc:".length()).split("\\?", 2)[0]);
        int port = server.getPort() > 0 ? server.getPort() : rig.database.isPostgres() ? 5432 : 3306;
        start(() -> {
            while (true) {
                Socket client = listener.accept();
                Socket upstream = new Socket(server.getHost(), port);
                Link link = new Link();
                start(() -> pump(client, upstream, link, true));
                start(() -> pump(upstream, client, link, false));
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

    /** Decides the fate of each request that follows, on its link, one with this text. The link must not use TLS. */
    public void cutAfter(String text, Supplier<Cut> decision) {
        cue = text;
        cuts = decision;
    }

    private void pump(Socket from, Socket to, Link link, boolean requests) throws IOException {
        Cut cut = Cut.NOWHERE;
        try (from) {
            to.setTcpNoDelay(true);
            InputStream in = from.getInputStream();
            byte[] buffer = new byte[65_536];
            for (int length = in.read(buffer); length > 0; length = in.read(buffer)) {
                if (link.answered.getAndSet(!requests) && requests) {
                    roundTrips.incrementAndGet();
                }
                if (!requests && (link.losesReply || loseReply.getAndSet(false))) {
                    return;
                }
                if (requests && cuts != null) {
                    cut = link.cued ? cuts.get() : Cut.NOWHERE;
                    link.cued = new String(buffer, 0, length, StandardCharsets.ISO_8859_1).contains(cue);
                    link.losesReply = cut == Cut.AFTER;
                }
                if (cut == Cut.BEFORE || cut == Cut.UNNOTICED) {
                    return;
                }
                to.getOutputStream().write(buffer, 0, length);
                if (cut == Cut.DURING) {
                    return;
                }
            }
        } finally {
            if (cut == Cut.UNNOTICED) {
                stranded.add(to);
            } else {
                to.close();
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
        for (Socket socket : stranded) {
            socket.close();
        }
    }
}
