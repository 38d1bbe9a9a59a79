package dev.txweave.verification.weaving;

import static dev.txweave.verification.weaving.Database.assertRollsBackOnce;
import static dev.txweave.verification.weaving.Database.rows;
import static dev.txweave.verification.weaving.Database.write;
import static dev.txweave.verification.weaving.Database.writeAndFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.Query;
import com.example.service.Stock;
import dev.txweave.Transactional;
import dev.txweave.weaving.NameRules;
import dev.txweave.weaving.TransactionalMethod;
import dev.txweave.weaving.Weaving;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Runs the examples of the page on annotations. Those that are whole types lie in {@code com.example}. */
@ExtendWith(Database.class)
class ManualExamplesTest {
    interface Importer {
        @Transactional(label = "import")
        void importFrom(String file);
    }

    @Query
    private void writeInAQuery() {
        write("refused");
    }

    private static void load(String file) {
        write(file);
        writeAndFail();
    }

    @Test
    void composedAnnotationGivesItsSettings() {
        assertThatThrownBy(this::writeInAQuery).hasMessageContaining("is read-only");
        assertThat(rows()).isEmpty();
    }

    @Test
    void eachNameRuleGivesItsSettings() {
        assertThatThrownBy(new Stock()::getAndWrite).hasMessageContaining("is read-only");
        assertThatThrownBy(new Stock()::reserve).isInstanceOf(Failure.class);
        assertThat(rows()).containsExactly("event");
    }

    @Test
    void proxiesRollBack() {
        Runnable vendorJob = Database::writeAndFail;
        NameRules rules = NameRulesTest.rulesFor("run");
        // docs:begin proxy
        Importer importer = Weaving.proxy(Importer.class, file -> load(file)); // by annotations
        Runnable job = Weaving.proxy(Runnable.class, vendorJob, rules); // by annotations, then name rules
        // docs:end
        assertRollsBackOnce("import", () -> importer.importFrom("prices"));
        assertRollsBackOnce("run", job::run);
    }

    @Test
    void verifyListsTheMethodsOfSubpackages() {
        // docs:begin verify
        List<TransactionalMethod> methods = Weaving.verify("com.example"); // with its subpackages
        // docs:end
        assertThat(methods)
                .map(TransactionalMethod::toString)
                .containsExactly(
                        "com.example.service.Stock.getAndWrite [REQUIRED, read-only] from the name rule \"get*\"",
                        "com.example.service.Stock.onReservedEvent [REQUIRES_NEW] from the name rule \"on*Event\"",
                        "com.example.service.Stock.reserve [REQUIRED] from the name rule \"*\"");
    }
}
