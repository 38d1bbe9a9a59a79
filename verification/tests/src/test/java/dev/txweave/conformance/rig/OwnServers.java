package dev.txweave.conformance.rig;

import dev.txweave.fixture.servers.MariaDbServer;
import dev.txweave.fixture.servers.PostgresServer;
import dev.txweave.fixture.servers.ServerProcess;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The servers that only {@code -Dbreadth} runs. Each starts when its URL is first read, and ends with the JVM. */
public final class OwnServers {

    private OwnServers() {}

    /** MySQL 8.0, from the archive in a Maven artifact. */
    static final class MySql {
        static final String URL = start();

        private static String start() {
            ServerProcess process = new ServerProcess("mysql", "KILL");
            String url = "jdbc:mysql://127.0.0.1:" + process.port() + "/mysql?user=root&sslMode=DISABLED";
            Path folder = process.folder();
            process.setUp(() -> {
                try (InputStream archive = MySql.class.getResourceAsStream("/mysql-Linux-amd64.tar.gz")) {
                    Files.copy(archive, folder.resolve("mysql.tar.gz"));
                }
                process.run(List.of("tar", "xzf", "mysql.tar.gz"));
                String server = folder.resolve("bin/mysqld").toString();
                String data = "--datadir=" + folder.resolve("data");
                process.run(List.of(server, "--no-defaults", data, "--initialize-insecure"));
                process.start(
                        List.of(
                                server,
                                "--no-defaults",
                                data,
                                "--tmpdir=" + folder,
                                "--socket=" + folder.resolve("socket"),
                                "--bind-address=127.0.0.1",
                                "--port=" + process.port(),
                                "--mysqlx=OFF",
                                "--skip-log-bin",
                                "--innodb-flush-method=nosync",
                                "--innodb-flush-log-at-trx-commit=0"),
                        ServerProcess.connectingTo(url));
            });
            return url;
        }
    }

    /** In transaction mode, in front of a PostgreSQL of its own. Each transaction gets the next server connection. */
    static final class PgBouncer {
        static final String URL = start();

        private static String start() {
            PostgresServer postgres = PostgresServer.start("fsync=off", "deadlock_timeout=20ms", "max_connections=400");
            ServerProcess process = new ServerProcess("pgbouncer", "KILL");
            // Its manual asks for the threshold, since it does not follow prepared statements.
            String url = "jdbc:postgresql://127.0.0.1:" + process.port() + "/postgres?prepareThreshold=0";
            process.setUp(() -> {
                Files.writeString(process.folder().resolve("users"), "\"postgres\" \"\"\n");
                Files.writeString(process.folder().resolve("settings"), """
                        [databases]
                        postgres = host=127.0.0.1 port=%d auth_user=postgres
                        [pgbouncer]
                        listen_addr = 127.0.0.1
                        listen_port = %d
                        unix_socket_dir =
                        auth_type = trust
                        auth_file = users
                        pool_mode = transaction
                        server_round_robin = 1
                        server_idle_timeout = 2
                        max_client_conn = 400
                        ignore_startup_parameters = extra_float_digits
                        """.formatted(postgres.port(), process.port()));
                process.start(
                        List.of("/usr/sbin/pgbouncer", "settings"), ServerProcess.connectingTo(url + "&user=postgres"));
            });
            return url;
        }
    }

    /** A cluster of one, which refuses a transaction's fourth row. */
    public static MariaDbServer galera() {
        return MariaDbServer.start(
                "--wsrep-on=ON",
                "--wsrep-provider=/usr/lib/galera/libgalera_smm.so",
                "--wsrep-cluster-address=gcomm://",
                "--wsrep-node-address=127.0.0.1",
                "--wsrep-provider-options=gcache.size=8M;gmcast.listen_addr=tcp://127.0.0.1:" + ServerProcess.freePort()
                        + ";ist.recv_addr=127.0.0.1:" + ServerProcess.freePort(),
                "--wsrep-max-ws-rows=3",
                "--binlog-format=ROW");
    }
}
