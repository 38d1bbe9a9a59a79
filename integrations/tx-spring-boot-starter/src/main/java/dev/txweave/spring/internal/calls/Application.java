package dev.txweave.spring.internal.calls;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.HierarchicalBeanFactory;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.transaction.interceptor.TransactionInterceptor;

/** One application context, as far as woven code needs to know it. */
public final class Application {
    final ListableBeanFactory beans;
    final boolean enabled;

    private final Set<Identity> singletons = ConcurrentHashMap.newKeySet();
    private final Set<Class<?>> runningTests = ConcurrentHashMap.newKeySet();
    private volatile boolean madeForTests;
    private volatile boolean refreshed;
    private volatile @Nullable Thread startingOn = Thread.currentThread();
    private volatile @Nullable Door door;

    private record Identity(Object bean) {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Identity that && that.bean == bean;
        }

        @Override
        public int hashCode() {
            return System.identityHashCode(bean);
        }
    }

    public Application(ListableBeanFactory beans, boolean enabled) {
        this.beans = beans;
        this.enabled = enabled;
    }

    public void own(Object singleton) {
        singletons.add(new Identity(singleton));
    }

    boolean owns(Object object) {
        return singletons.contains(new Identity(object));
    }

    /** Null if neither the context nor an ancestor has an interceptor for Spring's annotation, or the starter is off. */
    public @Nullable Door door() {
        Door own = ownDoor();
        if (own == null
                && enabled
                && beans instanceof HierarchicalBeanFactory child
                && child.getParentBeanFactory() != null) {
            Application parent = Applications.of(child.getParentBeanFactory());
            return parent == null ? null : parent.door();
        }
        return own;
    }

    private @Nullable Door ownDoor() {
        if (door == null && enabled && !refreshed) {
            for (String name : beans.getBeanNamesForType(TransactionInterceptor.class, true, false)) {
                if (door == null && beans.getBean(name) instanceof Door found) {
                    door = found;
                }
            }
        }
        return door;
    }

    public void hasRefreshed() {
        var unused = ownDoor();
        refreshed = true;
    }

    public boolean isRefreshed() {
        return refreshed;
    }

    /** Its runners have run too. */
    public void hasStarted() {
        startingOn = null;
    }

    boolean isStartingHere() {
        return startingOn == Thread.currentThread();
    }

    public void testsBegin(Class<?> testClass) {
        madeForTests = true;
        runningTests.add(testClass);
    }

    void testsEnd(Class<?> testClass) {
        runningTests.remove(testClass);
    }

    boolean isMadeForTests() {
        return madeForTests;
    }

    /** A cached test context is not, between its tests: a plain unit test must not depend on what ran before it. */
    boolean isLive() {
        return (!madeForTests || !runningTests.isEmpty()) && (!enabled || !refreshed || door != null);
    }
}
