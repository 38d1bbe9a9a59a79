package dev.txweave.verification.structure;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.assignableTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.properties.HasModifiers;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.cycle_detection.CycleDetector;
import com.tngtech.archunit.library.cycle_detection.Edge;
import dev.txweave.ReactiveTransactionManager;
import dev.txweave.TransactionBoundary;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionManager;
import dev.txweave.TransactionReport;
import dev.txweave.TransactionSavepoint;
import dev.txweave.TransactionStatus;
import dev.txweave.Transactions;
import dev.txweave.internal.hosting.Host;
import dev.txweave.internal.hosting.Lookup;
import dev.txweave.spi.CommitFailedException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** The rooms of tx-core, and who may know whom. */
class RoomsTest {
    static final String INTERNAL = "dev.txweave.internal..";
    static final String ENGINE = "dev.txweave.internal.engine";
    private static final String CALLBACKS = "dev.txweave.internal.callbacks";
    private static final String HOSTING = "dev.txweave.internal.hosting";
    private static final String OBSERVING = "dev.txweave.internal.observing";
    private static final String RULES = "dev.txweave.internal.rules";

    private static final DescribedPredicate<JavaClass> DOORS_TO_THE_ENGINE = belongToAnyOf(
            Transactions.class,
            TransactionManager.class,
            ReactiveTransactionManager.class,
            TransactionBoundary.class,
            TransactionStatus.class,
            TransactionSavepoint.class);

    /** The classes of the API that may know a room. A definition holds its rules, and a report an observation. */
    static final DescribedPredicate<JavaClass> DOORS =
            DOORS_TO_THE_ENGINE.or(belongToAnyOf(TransactionDefinition.class, TransactionReport.class));

    private static final DescribedPredicate<JavaClass> API = resideInAPackage("dev.txweave");

    private static final DescribedPredicate<JavaClass> VALUES =
            API.and(not(DOORS_TO_THE_ENGINE)).or(resideInAnyPackage("java..", "org.jspecify.."));

    private static final JavaClasses CORE =
            new ClassFileImporter().importPath(Checkout.ROOT.resolve("tx-core/target/classes"));

    @Test
    void theApisFolderHoldsTheApiAlone() {
        classes()
                .that(API)
                .and()
                .areTopLevelClasses()
                .and()
                .doNotHaveSimpleName("package-info")
                .should()
                .bePublic()
                .check(CORE);
    }

    @Test
    void whatIsInternalIsInOneOfTheRooms() {
        classes()
                .that()
                .resideInAPackage(INTERNAL)
                .should()
                .resideInAnyPackage(ENGINE, CALLBACKS, HOSTING, OBSERVING, RULES)
                .check(CORE);
    }

    @Test
    void onlyTheDoorsLeadIntoTheRooms() {
        noClasses()
                .that(not(DOORS.or(resideInAPackage(INTERNAL))))
                .should()
                .dependOnClassesThat(resideInAPackage(INTERNAL).and(not(belongToAnyOf(Host.class, Lookup.class))))
                .check(CORE);
        noClasses()
                .that(not(DOORS_TO_THE_ENGINE.or(resideInAPackage(ENGINE))))
                .should()
                .dependOnClassesThat()
                .resideInAPackage(ENGINE)
                .check(CORE);
    }

    @Test
    void theApiShowsNoInternalType() {
        List<JavaClass> api = CORE.stream()
                .filter(API.and(describe("shows", RoomsTest::shows)))
                .toList();
        assertThat(api.stream()
                        .flatMap(type -> type.getMembers().stream())
                        .filter(RoomsTest::shows)
                        .filter(member ->
                                member.getAllInvolvedRawTypes().stream().anyMatch(resideInAPackage(INTERNAL)))
                        .map(JavaMember::getFullName))
                .isEmpty();
        assertThat(api).isNotEmpty().noneMatch(assignableTo(resideInAPackage(INTERNAL)));
    }

    @Test
    void theRulesKnowValuesAlone() {
        knowsOnly(RULES, VALUES.or(belongToAnyOf(CommitFailedException.class)));
    }

    @Test
    void observingKnowsValuesAndTheRules() {
        knowsOnly(OBSERVING, VALUES.or(resideInAnyPackage(RULES, "org.slf4j", "jdk.jfr")));
    }

    @Test
    void callbacksKnowValuesTheRulesAndObserving() {
        knowsOnly(CALLBACKS, VALUES.or(resideInAnyPackage(RULES, OBSERVING)));
    }

    @Test
    void theEngineKnowsTheOtherRoomsAndTheSpiAndNeverCallsADoor() {
        knowsOnly(ENGINE, VALUES.or(DOORS).or(resideInAnyPackage(INTERNAL, "dev.txweave.spi")));
        noClasses()
                .that()
                .resideInAPackage(ENGINE)
                .should()
                .accessClassesThat(DOORS_TO_THE_ENGINE)
                .check(CORE);
    }

    @Test
    void hostingKnowsNothingOfTheBlockingEngine() {
        knowsOnly(HOSTING, VALUES.or(DOORS).or(resideInAnyPackage(RULES, OBSERVING, "dev.txweave.spi")));
    }

    @Test
    void theReactiveEngineTakesNothingFromTheBlockingOne() {
        noClasses()
                .should()
                .dependOnClassesThat(resideInAPackage(ENGINE))
                .check(new ClassFileImporter()
                        .importPath(Checkout.ROOT.resolve("integrations/tx-r2dbc/target/classes")));
    }

    @Test
    void theSharedRoomsKnowNoThread() {
        noClasses()
                .that()
                .resideInAnyPackage(RULES, CALLBACKS, OBSERVING)
                .should()
                .dependOnClassesThat(assignableTo(Thread.class)
                        .or(assignableTo(ThreadLocal.class))
                        .or(assignableTo(ThreadLocalRandom.class)))
                .check(CORE);
    }

    /** A nested class counts as the class around it, and the use of a field as a call. */
    @Test
    void noInternalClassesCallEachOtherInARing() {
        Set<Call> calls = CORE.that(resideInAPackage(INTERNAL)).stream()
                .flatMap(type -> type.getAccessesFromSelf().stream())
                .filter(access -> resideInAPackage(INTERNAL).test(access.getTargetOwner()))
                .map(access -> new Call(fileOf(access.getOriginOwner()), fileOf(access.getTargetOwner())))
                .filter(call -> !call.getOrigin().equals(call.getTarget()))
                .collect(Collectors.toSet());
        assertThat(calls).contains(new Call(ENGINE + ".ScopeEnding", ENGINE + ".Completion"));
        Set<String> files = CORE.stream().map(RoomsTest::fileOf).collect(Collectors.toSet());
        assertThat(CycleDetector.detectCycles(files, calls)).isEmpty();
    }

    private record Call(String getOrigin, String getTarget) implements Edge<String> {}

    private static String fileOf(JavaClass type) {
        return type.getBaseComponentType().getName().replaceFirst("\\$.*", "");
    }

    private static boolean shows(HasModifiers element) {
        return element.getModifiers().contains(JavaModifier.PUBLIC)
                || element.getModifiers().contains(JavaModifier.PROTECTED);
    }

    private static void knowsOnly(String room, DescribedPredicate<JavaClass> others) {
        classes()
                .that()
                .resideInAPackage(room)
                .should()
                .onlyDependOnClassesThat(others.or(resideInAPackage(room)))
                .check(CORE);
    }
}
