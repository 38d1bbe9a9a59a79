package dev.txweave.verification.weaving;

import static dev.txweave.verification.weaving.Database.rows;
import static dev.txweave.verification.weaving.Database.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.NotWovenException;
import dev.txweave.Transactional;
import java.net.URLClassLoader;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** An unwoven method that calls a woven one of the same name. */
@ExtendWith(Database.class)
public class DelegationGuardTest {

    public interface Store {
        @Transactional
        void save(String row);
    }

    public static class Repository implements Store {
        @Override
        public void save(String row) {
            write(row);
        }
    }

    @Test
    void aServiceIsNotExcusedByARepositoryMethodOfTheSameName(@TempDir Path folder) throws Exception {
        assertThatThrownBy(() -> run(folder, "Service"))
                .isInstanceOf(NotWovenException.class)
                .hasMessageContaining("app.Caller.save");
        assertThat(rows()).isEmpty();
    }

    @Test
    void aDecoratorIsExcusedByTheWovenObjectThatItWraps(@TempDir Path folder) throws Exception {
        run(folder, "Store");
        assertThat(rows()).containsExactly("row");
    }

    private static void run(Path folder, String implemented) throws Exception {
        String source = """
                import dev.txweave.verification.weaving.DelegationGuardTest.*;
                public class Caller implements Runnable, %s {
                    public void run() { save("row"); }
                    public void save(String row) { new Repository().save(row); }
                }
                interface Service { @Transactional void save(String row); }
                """.formatted(implemented);
        try (URLClassLoader loader = new Project(folder).compile(source).load()) {
            Project.instance(loader, "app.Caller").run();
        }
    }
}
