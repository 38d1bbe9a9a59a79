package dev.txweave.jpa;

import jakarta.persistence.Cacheable;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.PostUpdate;
import jakarta.persistence.Table;
import jakarta.persistence.Version;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;

@Entity
@Table(name = "jpa_account")
@Cacheable
@Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
class Account {
    @Id
    String id;

    int balance;

    @Version
    int version;

    transient Runnable afterUpdate = () -> {};

    Account() {}

    Account(String id, int balance) {
        this.id = id;
        this.balance = balance;
    }

    @PostUpdate
    void updated() {
        afterUpdate.run();
    }
}
