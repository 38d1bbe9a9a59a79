package dev.txweave.jpa;

import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.txweave.jpa.internal.Proxies;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.spi.PersistenceUnitInfo;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import org.hibernate.Version;
import org.hibernate.jpa.HibernatePersistenceProvider;

/** Builds factories as a container does, which Jakarta Persistence 3.1 can do too. */
final class Units {

    private Units() {}

    static EntityManagerFactory factory(Map<String, ?> properties, Class<?>... entities) {
        PersistenceUnitInfo unit =
                Proxies.create(PersistenceUnitInfo.class, "a unit", (proxy, call) -> switch (call.name()) {
                    case "getPersistenceUnitName" -> "test";
                    case "getManagedClassNames" ->
                        Stream.of(entities).map(Class::getName).toList();
                    case "getClassLoader" -> Units.class.getClassLoader();
                    case "getProperties" -> new Properties();
                    case "excludeUnlistedClasses" -> true;
                    default -> call.method.getReturnType() == List.class ? List.of() : null;
                });
        return new HibernatePersistenceProvider().createContainerEntityManagerFactory(unit, properties);
    }

    /** Hibernate 6.6 takes H2's lock timeout for a failure that ends the transaction. */
    static void assumeLockTimeoutsAreHarmless() {
        assumeFalse(Version.getVersionString().startsWith("6."));
    }

    static boolean hibernateHas(String className) {
        return Units.class.getClassLoader().getResource(className.replace('.', '/') + ".class") != null;
    }
}
