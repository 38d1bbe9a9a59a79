package dev.txweave.jta;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.concurrent.atomic.AtomicReference;

/** Relays a test's connections to its database, and cuts one when it carries a given statement. */
final class FaultyLink implements AutoCloseable {
    enum Lost {
        REQUEST,
        REPLY
    }

    private record Cut(String statement, Lost lost, Runnable first) {}

    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final AtomicReference<Cut> planned = new AtomicReference<>();
    private final String directUrl;
    private final URI database;

    FaultyLink(String directUrl) throws IOException {
        this.directUrl = directUrl;
        database = URI.create(directUrl.substring("jdbc:".length()));
        inBackground(() -> {
            while (true) {
                relay(listener.accept());
            }
        });
    }

    /** The URL that leads through this link, in plain text so that statements can be seen. */
    String url() {
        String relayed = directUrl.replace(database.getRawAuthority(), "127.0.0.1:" + listener.getLocalPort());
        return relayed + (database.getScheme().equals("postgresql") ? "&sslmode=disable" : "");
    }

    /** Cuts once, at the next request that contains the text. {@code first} runs while the client waits. */
    void cutAt(String statement, Lost lost, Runnable first) {
        planned.set(new Cut(statement, lost, first));
    }

    private void relay(Socket client) throws IOException {
        Socket server = new Socket(database.getHost(), database.getPort());
        client.setTcpNoDelay(true);
        server.setTcpNoDelay(true);
        AtomicReference<Cut> atReply = new AtomicReference<>();
        pump(client, server, request -> {
            Cut cut = planned.get();
            if (cut == null || !request.contains(cut.statement()) || !planned.compareAndSet(cut, null)) {
                return null;
            }
            if (cut.lost() == Lost.REQUEST) {
                return cut;
            }
            atReply.set(cut);
            return null;
        });
        pump(server, client, reply -> atReply.get());
    }

    private interface Watcher {
        Cut cutBefore(String bytes);
    }

    private static void pump(Socket from, Socket to, Watcher watcher) {
        inBackground(() -> {
            try (from;
                    to) {
                byte[] buffer = new byte[16_384];
                for (int count; (count = from.getInputStream().read(buffer)) > 0; ) {
                    Cut cut = watcher.cutBefore(new String(buffer, 0, count, ISO_8859_1));
                    if (cut != null) {
                        cut.first().run();
                        return;
                    }
                    to.getOutputStream().write(buffer, 0, count);
                }
            }
        });
    }

    private interface Job {
        void run() throws IOException;
    }

    private static void inBackground(Job job) {
        Thread thread = new Thread(() -> {
            try {
                job.run();
            } catch (IOException expected) {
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
