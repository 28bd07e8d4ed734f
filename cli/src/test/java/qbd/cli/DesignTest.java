package qbd.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.Location;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.filter.JavadocLikeBehaviorFilter;
import japicmp.model.AccessModifier;
import japicmp.model.JApiClass;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import qbd.Solver;
import qbd.internal.Engines;

/** The rules of the design, held against the jars that the launcher runs. */
class DesignTest {
    private static List<Path> jars() throws IOException {
        try (Stream<Path> files = Files.list(Run.ROOT.resolve(".build/lib"))) {
            return files.filter(jar -> jar.getFileName().toString().startsWith("qbd-"))
                    .toList();
        }
    }

    @Test
    void packagesFormNoCycleAndKeepToTheirJobs() throws IOException {
        JavaClasses all = new ClassFileImporter()
                .importLocations(jars().stream()
                        .map(jar -> Location.of(URI.create("jar:" + jar.toUri() + "!/")))
                        .toList());
        assertTrue(all.size() > 300);
        slices().assignedFrom(new SliceAssignment() {
                    /** A module can hide only whole packages, so qbd.internal is the hidden half of qbd. */
                    @Override
                    public SliceIdentifier getIdentifierOf(JavaClass each) {
                        return SliceIdentifier.of(each.getPackageName().replace("qbd.internal", "qbd"));
                    }

                    @Override
                    public String getDescription() {
                        return "packages";
                    }
                })
                .should()
                .beFreeOfCycles()
                .check(all);
        noClasses()
                .that()
                .resideInAPackage("qbd.linalg..")
                .should()
                .dependOnClassesThat()
                .haveNameMatching("qbd\\.(engine\\..*|.*Qbd|Level|Model|SparseChain|Stationary|Method)")
                .check(all);
        noClasses()
                .that()
                .resideInAPackage("qbd.output..")
                .should()
                .dependOnClassesThat()
                .haveNameMatching("qbd\\.(Solver|internal\\.Engines?)")
                .check(all);
        // A full collection stops the caller's whole program, so it is only the last step before a refusal.
        noClasses()
                .that()
                .doNotHaveSimpleName("Memory")
                .should()
                .callMethod(System.class, "gc")
                .check(all);
        // Only where a program or a request enters, and where a file's fit needs the phases of a small chain.
        noClasses()
                .that()
                .haveNameNotMatching(
                        ".*\\.(Solver|ResultCommand|Shell|Operations|ModelSource|Evaluation|Check|Sensitivity|ProfilePlanner|FreshRun|PointProcess)")
                .should()
                .callMethod(Solver.class, "best")
                .orShould()
                .callMethod(Engines.class, "installed")
                .check(all);
    }

    /** A member whose signature has a type that was never exported could not be used. */
    @ParameterizedTest
    @ValueSource(strings = {"9d7ec44", "08a9d2e"})
    void allThatAReleaseExportedStillLinksAndCompiles(String release) throws IOException {
        JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
        options.setAccessModifier(AccessModifier.PROTECTED);
        options.getFilters()
                .getExcludes()
                .addAll(List.of(
                        new JavadocLikeBehaviorFilter("qbd.Qbd#derivation()"),
                        new JavadocLikeBehaviorFilter("qbd.Qbd$Builder#build(qbd.internal.Derivation)")));
        options.getIgnoreMissingClasses().setIgnoreAllMissingClasses(true);
        List<JApiClass> classes = new JarArchiveComparator(options)
                .compare(
                        List.of(new JApiCmpArchive(
                                Run.ROOT
                                        .resolve("tests/releases/exports-" + release + ".jar")
                                        .toFile(),
                                release)),
                        jars().stream()
                                .map(jar -> new JApiCmpArchive(jar.toFile(), "now"))
                                .toList());
        assertTrue(
                classes.stream().filter(each -> each.getOldClass().isPresent()).count() > 30);
        assertEquals(
                List.of(),
                classes.stream()
                        .filter(each -> each.getOldClass().isPresent()
                                && !(each.isBinaryCompatible() && each.isSourceCompatible()))
                        .map(JApiClass::getFullyQualifiedName)
                        .toList());
    }
}
