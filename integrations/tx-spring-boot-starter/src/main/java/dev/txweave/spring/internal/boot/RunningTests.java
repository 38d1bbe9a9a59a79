package dev.txweave.spring.internal.boot;

import dev.txweave.spring.internal.calls.Application;
import dev.txweave.spring.internal.calls.Applications;
import org.jspecify.annotations.Nullable;
import org.springframework.test.context.TestContext;
import org.springframework.test.context.support.AbstractTestExecutionListener;

/** Tells woven code which of the cached test contexts is in use. */
public final class RunningTests extends AbstractTestExecutionListener {
    /** After a dirty context has been replaced, and before the test's transaction and its SQL scripts. */
    private static final int ORDER = 2100;

    @Override
    public int getOrder() {
        return ORDER;
    }

    @Override
    public void prepareTestInstance(TestContext test) {
        var unused = begin(test);
    }

    @Override
    public void beforeTestMethod(TestContext test) {
        Applications.setUnderTest(begin(test));
    }

    @Override
    public void afterTestMethod(TestContext test) {
        Applications.setUnderTest(null);
    }

    @Override
    public void afterTestClass(TestContext test) {
        Applications.testsEnd(test.getTestClass());
    }

    private static @Nullable Application begin(TestContext test) {
        Application application = test.hasApplicationContext()
                ? Applications.of(test.getApplicationContext().getAutowireCapableBeanFactory())
                : null;
        if (application != null) {
            application.testsBegin(test.getTestClass());
        }
        return application;
    }
}
