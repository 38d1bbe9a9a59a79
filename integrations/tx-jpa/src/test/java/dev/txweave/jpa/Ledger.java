package dev.txweave.jpa;

import jakarta.data.Sort;
import jakarta.data.repository.CrudRepository;
import jakarta.data.repository.Query;
import jakarta.data.repository.Repository;
import java.util.List;

/** A Jakarta Data repository, which Hibernate's processor implements. */
@Repository
interface Ledger extends CrudRepository<Account, String> {
    @Query("where balance > :least")
    List<Account> above(int least, Sort<Account> order);

    @Query("update Account set balance = 0")
    int empty();
}
