package dev.txweave.spring.internal.boot;

import dev.txweave.NotWovenException;
import dev.txweave.spring.internal.calls.Door;
import dev.txweave.spring.internal.calls.Placement;
import dev.txweave.spring.internal.calls.Site;
import dev.txweave.spring.internal.calls.WovenClasses;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.HashSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.stereotype.Component;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Lists the methods whose annotation a proxy never reached, and stops the start if weaving does not reach one either. */
final class StartUpCheck {
    private static final Logger LOG = LoggerFactory.getLogger("dev.txweave");

    private static final String HOW_TO_WEAVE = "Add the dependency dev.txweave:tx-javac to the module of each class. If"
            + " the build has annotationProcessorPaths, list it there too, and from JDK 23 on set"
            + " maven.compiler.proc=full. With ajc, name the starter as an aspect library and its aspect in aop.xml."
            + " Have the IDE delegate its builds to Maven or Gradle.";

    private final @Nullable Door door;
    private final ApplicationClasses own;
    private final Set<Class<?>> beanClasses;
    private final Set<String> firstTime = new TreeSet<>();
    private final Set<String> notWoven = new TreeSet<>();
    private final Set<String> outOfReach = new TreeSet<>();

    StartUpCheck(ConfigurableListableBeanFactory beans, @Nullable Door door, Set<Class<?>> madeSoFar) {
        this.door = door;
        own = new ApplicationClasses(beans);
        beanClasses = new HashSet<>(madeSoFar);
        for (String name : beans.getBeanDefinitionNames()) {
            Class<?> lazy = beans.containsSingleton(name) ? null : typeOf(name, beans);
            if (lazy != null) {
                beanClasses.add(ClassUtils.getUserClass(lazy));
            }
        }
    }

    private static @Nullable Class<?> typeOf(String name, ConfigurableListableBeanFactory beans) {
        try {
            return beans.getType(name, false);
        } catch (BeansException neverMade) {
            return null;
        }
    }

    void run() {
        Set<Class<?>> partsOfBeans = new HashSet<>();
        for (Class<?> type : beanClasses) {
            for (Class<?> part = type; part != null; part = part.getSuperclass()) {
                partsOfBeans.add(part);
            }
            if (!isSprings(type) && !Proxy.isProxyClass(type)) {
                check(type, true);
            }
        }
        if (door != null) {
            for (Class<?> type : own.thatMayBeAnnotated()) {
                // A test slice leaves components out.
                if (!partsOfBeans.contains(type) && !AnnotatedElementUtils.hasAnnotation(type, Component.class)) {
                    check(type, false);
                }
            }
        }
        report();
    }

    private void check(Class<?> type, boolean isBean) {
        Method[] methods;
        try {
            methods = ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS);
        } catch (IllegalStateException absentOptionalType) {
            return;
        }
        SelfCalls selfCalls = new SelfCalls(type);
        for (Method method : methods) {
            if (isSprings(method.getDeclaringClass())
                    || (method.getModifiers() & (Modifier.ABSTRACT | Modifier.NATIVE)) != 0) {
                continue;
            }
            Site site = new Site(method);
            if (site.placement == Placement.OURS && isBean) {
                requireWoven(site, "txweave's own annotation", true);
            } else if (site.takesEffectOn(type)) {
                String reason = whyNoProxyReaches(method, type, isBean, selfCalls);
                if (reason != null && runsOnTheEngine(method, type) && requireWoven(site, reason, isBean)) {
                    firstTime.add(site.name + " (" + reason + ")");
                }
            }
        }
    }

    private @Nullable String whyNoProxyReaches(Method method, Class<?> type, boolean isBean, SelfCalls selfCalls) {
        int unreachable = method.getModifiers() & (Modifier.PRIVATE | Modifier.STATIC | Modifier.FINAL);
        if (unreachable != 0) {
            return Modifier.toString(unreachable);
        }
        if (!isBean) {
            return Modifier.isAbstract(type.getModifiers()) ? null : "not a bean";
        }
        if (door != null && door.passesOver(method, type)) {
            return "not public";
        }
        if (isLifecycleCallback(method, type)) {
            return "a life-cycle callback";
        }
        return selfCalls.include(method) ? "self-called" : null;
    }

    private static boolean isLifecycleCallback(Method method, Class<?> type) {
        MergedAnnotations annotations = MergedAnnotations.from(method);
        String name = method.getParameterCount() == 0 ? method.getName() : "";
        return annotations.isPresent("jakarta.annotation.PostConstruct")
                || annotations.isPresent("jakarta.annotation.PreDestroy")
                || (name.equals("afterPropertiesSet") && InitializingBean.class.isAssignableFrom(type))
                || (name.equals("destroy") && DisposableBean.class.isAssignableFrom(type));
    }

    private boolean runsOnTheEngine(Method method, Class<?> type) {
        try {
            return door != null && door.opensScopeFor(method, type);
        } catch (BeansException noSuchManager) {
            // A call will say so. A test slice may lack the manager, and never make one.
            return false;
        }
    }

    private boolean requireWoven(Site site, String reason, boolean isBean) {
        Class<?> type = site.method.getDeclaringClass();
        if (WovenClasses.serves(type, site.placement)) {
            return true;
        }
        boolean mustBe = site.placement == Placement.OURS || (isBean ? own.includes(type) : own.isMainCode(type));
        (mustBe ? notWoven : outOfReach).add(site.name + " (" + reason + ")");
        return false;
    }

    private void report() {
        if (!notWoven.isEmpty()) {
            throw new NotWovenException("These methods are transactional, but no proxy reaches them and they are not"
                    + " woven:" + listOf(notWoven) + "\n" + HOW_TO_WEAVE);
        }
        if (!outOfReach.isEmpty()) {
            LOG.warn(
                    "No proxy reaches these methods of libraries or tests and they are not woven, so their"
                            + " @Transactional has no effect, as in Spring:{}",
                    listOf(outOfReach));
        }
        if (!firstTime.isEmpty()) {
            LOG.info("@Transactional now takes effect where a proxy ignored it:{}", listOf(firstTime));
        }
    }

    private static String listOf(Set<String> methods) {
        return "\n- " + String.join("\n- ", methods);
    }

    private static boolean isSprings(Class<?> type) {
        String name = type.getName();
        return name.startsWith("java.")
                || (name.startsWith("org.springframework.") && !ApplicationClasses.isInFolder(type));
    }
}
