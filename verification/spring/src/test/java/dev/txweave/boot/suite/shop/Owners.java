package dev.txweave.boot.suite.shop;

import dev.txweave.boot.suite.rig.Work;
import jakarta.persistence.LockModeType;
import java.util.stream.Stream;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.Lock;
import org.springframework.data.jpa.repository.Modifying;
import org.springframework.data.jpa.repository.Query;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;

public interface Owners extends JpaRepository<Owner, Integer> {
    @Modifying
    @Transactional
    @Query("update Owner set name = :name")
    int renameAll(String name);

    @Modifying
    @Query("delete from Pet")
    int deletePetsWithNoTransactionOfItsOwn();

    @Lock(LockModeType.PESSIMISTIC_WRITE)
    Owner findLockedById(int id);

    Stream<Owner> streamAllBy();

    @Transactional(label = "txweave.retries=2")
    default void retried(Work work) throws Exception {
        work.run();
    }

    default Owner ada() {
        return findById(1).orElseThrow();
    }

    @Transactional(propagation = Propagation.REQUIRES_NEW)
    default void inDefaultMethod(Work work) throws Exception {
        work.run();
    }
}
