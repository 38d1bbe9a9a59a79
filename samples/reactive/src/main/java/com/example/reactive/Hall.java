package com.example.reactive;

import io.r2dbc.pool.ConnectionPool;
import io.r2dbc.pool.ConnectionPoolConfiguration;
import io.r2dbc.spi.ConnectionFactories;
import java.util.List;
import java.util.UUID;
import org.springframework.r2dbc.core.DatabaseClient;

/** A fresh database with five seats. It is set up and read through the pool itself, outside any transaction. */
final class Hall implements AutoCloseable {
    final ConnectionPool pool = new ConnectionPool(
            ConnectionPoolConfiguration.builder(ConnectionFactories.get("r2dbc:h2:mem:///" + UUID.randomUUID()))
                    .build());
    private final DatabaseClient client = DatabaseClient.create(pool);

    Hall() {
        client.sql("create table seat(id int primary key, guest varchar(40));"
                        + " create table request(id int auto_increment primary key, guest varchar(40));"
                        + " insert into seat(id) values 1, 2, 3, 4, 5")
                .then()
                .block();
    }

    List<String> sold() {
        return column("select id || ' ' || guest from seat where guest is not null order by id");
    }

    List<String> requests() {
        return column("select guest from request order by id");
    }

    private List<String> column(String query) {
        return client.sql(query).mapValue(String.class).all().collectList().block();
    }

    @Override
    public void close() {
        pool.dispose();
    }
}
