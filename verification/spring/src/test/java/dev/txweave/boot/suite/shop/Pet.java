package dev.txweave.boot.suite.shop;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;

@Entity
public class Pet {
    @Id
    private String name;

    @ManyToOne(fetch = FetchType.LAZY)
    private Owner owner;

    public String name() {
        return name;
    }
}
