package dev.txweave.boot.suite.shop;

import dev.txweave.boot.suite.rig.Work;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import jakarta.validation.constraints.Size;
import java.util.ArrayList;
import java.util.List;

/** An entity with a version, a constraint, a unique column and a lazy collection. */
@Entity
public class Owner {
    @Id
    private Integer id;

    @Size(max = 20)
    private String name;

    @Version
    private Integer version;

    @OneToMany(mappedBy = "owner")
    private List<Pet> pets = new ArrayList<>();

    @jakarta.persistence.Transient
    private Work beforeUpdate = () -> {};

    protected Owner() {}

    public Owner(int id, String name) {
        this.id = id;
        this.name = name;
    }

    public String name() {
        return name;
    }

    public void rename(String newName) {
        name = newName;
    }

    public void beforeUpdate(Work work) {
        beforeUpdate = work;
    }

    @jakarta.persistence.PreUpdate
    void isUpdated() {
        beforeUpdate.runUndeclared();
    }

    public List<String> petNames() {
        return pets.stream().map(Pet::name).toList();
    }
}
