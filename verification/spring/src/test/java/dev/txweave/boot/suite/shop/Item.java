package dev.txweave.boot.suite.shop;

import org.springframework.data.annotation.Id;
import org.springframework.data.domain.Persistable;
import org.springframework.data.relational.core.mapping.Table;

/** An aggregate of Spring Data JDBC's, which is always inserted. */
@Table
public record Item(@Id String name) implements Persistable<String> {
    @Override
    public String getId() {
        return name;
    }

    @Override
    public boolean isNew() {
        return true;
    }
}
