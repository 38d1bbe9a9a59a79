package dev.txweave.verification.structure;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.internal.rules.PropagationTable;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.TransactionBackend;
import java.io.IOException;
import java.io.InputStream;
import java.lang.module.ModuleDescriptor;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The architecture, as docs/architecture.md draws it. */
class StructureTest {
    private static final Map<String, Path> MODULE_OF_PACKAGE = new HashMap<>();
    private static final Set<String> EXPORTED = new HashSet<>();
    private static final Map<Path, String> MODULE_NAMES = new HashMap<>();
    private static final Map<String, Set<String>> FRIENDS = new HashMap<>();
    private static JavaClasses shipped;

    @BeforeAll
    static void readTheShippedClasses() throws IOException {
        List<Path> folders = Checkout.shippedModules().stream()
                .map(module -> module.resolve("target/classes"))
                .toList();
        for (Path folder : folders) {
            try (InputStream descriptor = Files.newInputStream(folder.resolve("module-info.class"))) {
                ModuleDescriptor module = ModuleDescriptor.read(descriptor);
                MODULE_NAMES.put(folder, module.name());
                for (ModuleDescriptor.Exports export : module.exports()) {
                    if (export.isQualified()) {
                        FRIENDS.put(export.source(), export.targets());
                    } else {
                        EXPORTED.add(export.source());
                    }
                }
            }
            for (JavaClass type : new ClassFileImporter().importPath(folder)) {
                assertThat(MODULE_OF_PACKAGE.computeIfAbsent(type.getPackageName(), name -> folder))
                        .as("the one module of the package of %s", type)
                        .isEqualTo(folder);
            }
        }
        shipped = new ClassFileImporter().importPaths(folders);
    }

    @Test
    void packagesHaveNoCyclesButThroughTheDoors() {
        slices().matching("dev.(**)")
                .should()
                .beFreeOfCycles()
                .ignoreDependency(RoomsTest.DOORS, resideInAPackage(RoomsTest.INTERNAL))
                .check(shipped);
    }

    @Test
    void noModuleReachesIntoAnothersInternals() {
        assertThat(EXPORTED).noneMatch(name -> name.contains("internal"));
        FRIENDS.values().forEach(friends -> assertThat(MODULE_NAMES.values()).containsAll(friends));
        MODULE_OF_PACKAGE.forEach((name, module) -> classes()
                .that()
                .resideInAPackage(name)
                .should()
                .onlyHaveDependentClassesThat(describe(
                        "are in the same module, unless the package is exported to theirs", user -> {
                            Path own = MODULE_OF_PACKAGE.get(user.getPackageName());
                            return EXPORTED.contains(name)
                                    || module.equals(own)
                                    || FRIENDS.getOrDefault(name, Set.of()).contains(MODULE_NAMES.get(own));
                        }))
                .check(shipped));
    }

    @Test
    void onlyTheTableReadsAPropagation() {
        noClasses()
                .that()
                .doNotBelongToAnyOf(PropagationTable.class)
                .should()
                .accessTargetWhere(describe(
                        "is TransactionDefinition.propagation()",
                        access -> access.getTarget()
                                .getFullName()
                                .equals("dev.txweave.TransactionDefinition.propagation()")))
                .check(shipped);
        noClasses()
                .that()
                .resideInAPackage(RoomsTest.INTERNAL)
                .and()
                .doNotBelongToAnyOf(PropagationTable.class)
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Propagation.class)
                .check(shipped);
    }

    @Test
    void aBackEndNeverSeesAPropagation() {
        Set<String> backEndPackages = shipped.stream()
                .filter(type -> type.isAssignableTo(TransactionBackend.class))
                .map(type -> type.getPackageName() + "..")
                .collect(Collectors.toSet());
        assertThat(backEndPackages).contains("dev.txweave.spi..", "dev.txweave.jdbc..");
        noClasses()
                .that()
                .resideInAnyPackage(backEndPackages.toArray(String[]::new))
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Propagation.class, TransactionDefinition.class)
                .check(shipped);
    }

    @Test
    void onlyTheEngineAndBackEndsDriveAPhysicalTransaction() {
        noClasses()
                .that()
                .resideOutsideOfPackages(
                        "dev.txweave",
                        RoomsTest.ENGINE,
                        "dev.txweave.spi",
                        "dev.txweave.jdbc",
                        "dev.txweave.internal.hosting",
                        "dev.txweave.spring.internal.backend",
                        "dev.txweave.jpa..",
                        "dev.txweave.jta")
                .should()
                .dependOnClassesThat()
                .areAssignableTo(BackendTransaction.class)
                .check(shipped);
    }

    @Test
    void theSpiStandsAloneAndTheCoreLinksToNothingButSlf4j() {
        classes()
                .that()
                .resideInAPackage("dev.txweave.spi")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage("dev.txweave.spi", "java..", "org.jspecify..")
                .check(shipped);
        classes()
                .that()
                .resideInAnyPackage("dev.txweave", RoomsTest.INTERNAL, "dev.txweave.weaving", "dev.txweave.jdbc..")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage("dev.txweave..", "java..", "javax.sql", "jdk.jfr", "org.slf4j..", "org.jspecify..")
                .check(shipped);
    }

    @Test
    void exportedClassesAreFinalUnlessTheyAreMadeToBeExtended() {
        classes()
                .that(describe(
                        "are exported and concrete",
                        type -> EXPORTED.contains(type.getPackageName())
                                && type.getModifiers().contains(JavaModifier.PUBLIC)
                                && !type.getModifiers().contains(JavaModifier.ABSTRACT)))
                .should()
                .haveModifier(JavaModifier.FINAL)
                .check(shipped);
    }
}
