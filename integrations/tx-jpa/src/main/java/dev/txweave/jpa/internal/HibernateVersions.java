package dev.txweave.jpa.internal;

import org.hibernate.Version;
import org.hibernate.boot.spi.SessionFactoryOptions;

/** What Hibernate gained after 6.6. Every other class links only to what 6.6 and each 7.x have alike. */
public final class HibernateVersions {

    private HibernateVersions() {}

    /** Goes by a class that came with 6.6, since a shaded jar or a named module does not know its version. */
    public static void checkSupported() {
        if (!exists("org.hibernate.Version")) {
            throw new IllegalArgumentException("JpaTransactionManager needs Hibernate as the JPA provider, and found"
                    + " none. Depend on org.hibernate.orm:hibernate-core, and build the factory with it.");
        }
        if (!exists("org.hibernate.annotations.ConcreteProxy")) {
            throw new IllegalArgumentException("JpaTransactionManager needs Hibernate 6.6 or later, but found "
                    + Version.getVersionString() + ". Upgrade org.hibernate.orm:hibernate-core.");
        }
    }

    static boolean mapsTenants(SessionFactoryOptions options) {
        return isSet(options, "getTenantSchemaMapper") || isSet(options, "getTenantCredentialsMapper");
    }

    private static boolean exists(String className) {
        try {
            Class.forName(className, false, HibernateVersions.class.getClassLoader());
            return true;
        } catch (ClassNotFoundException absent) {
            return false;
        }
    }

    private static boolean isSet(SessionFactoryOptions options, String getter) {
        try {
            return SessionFactoryOptions.class.getMethod(getter).invoke(options) != null;
        } catch (NoSuchMethodException absent) {
            return false;
        } catch (ReflectiveOperationException failure) {
            throw new IllegalStateException("Hibernate's " + getter + "() could not be called", failure);
        }
    }
}
