package dev.txweave.boot.suite.rig;

import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicBoolean;

/** Passes a database's traffic on, and can cut the link in place of the next answer. */
public final class Link implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 10, InetAddress.getLoopbackAddress());
    private final AtomicBoolean cut = new AtomicBoolean();
    private final org.h2.tools.Server h2;
    private final String url;

    public Link(Database database) throws IOException, SQLException {
        h2 = database.isH2()
                ? org.h2.tools.Server.createTcpServer("-tcpPort", "0").start()
                : null;
        String direct = h2 == null
                ? database.url()
                : database.url().replace("jdbc:h2:", "jdbc:h2:tcp://localhost:" + h2.getPort() + "/");
        URI server = URI.create(direct.replaceFirst(".*?(//[^/]+).*", "$1"));
        int port = server.getPort() > 0 ? server.getPort() : database.isPostgres() ? 5432 : 3306;
        url = direct.replace(server.getRawAuthority(), "localhost:" + listener.getLocalPort());
        start(() -> {
            while (true) {
                Socket client = listener.accept();
                Socket upstream = new Socket(server.getHost(), port);
                start(() -> pass(client, upstream, new AtomicBoolean()));
                start(() -> pass(upstream, client, cut));
            }
        });
    }

    public String url() {
        return url;
    }

    public void cutAtTheNextAnswer() {
        cut.set(true);
    }

    private static void pass(Socket from, Socket to, AtomicBoolean cut) throws IOException {
        try (from;
                to) {
            to.setTcpNoDelay(true);
            byte[] buffer = new byte[8192];
            for (int length; (length = from.getInputStream().read(buffer)) > 0 && !cut.getAndSet(false); ) {
                to.getOutputStream().write(buffer, 0, length);
            }
        }
    }

    /** Each of these threads ends by the exception of a closed socket. */
    private static void start(Work work) {
        Thread thread = new Thread(() -> catchThrowable(work::run));
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    public void close() throws IOException {
        listener.close();
        if (h2 != null) {
            h2.stop();
        }
    }
}
