package dev.silt.server;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
    private static JavaClasses silt;

    @BeforeAll
    static void load() {
        silt = new ClassFileImporter()
                .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
                .importPackages("dev.silt");
    }

    @AfterAll
    static void release() {
        silt = null;
    }

    @Test
    void modulesDependOneWay() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("engine")
                .definedBy("dev.silt.engine..")
                .layer("checkpointer")
                .definedBy("dev.silt.checkpointer..")
                .layer("ingest")
                .definedBy("dev.silt.ingest..")
                .layer("sql")
                .definedBy("dev.silt.sql..")
                .layer("query-api")
                .definedBy("dev.silt.api..")
                .layer("server")
                .definedBy("dev.silt.server..")
                .whereLayer("engine")
                .mayNotAccessAnyLayer()
                .whereLayer("checkpointer")
                .mayOnlyAccessLayers("engine")
                .whereLayer("ingest")
                .mayOnlyAccessLayers("engine")
                .whereLayer("sql")
                .mayOnlyAccessLayers("engine")
                .whereLayer("query-api")
                .mayOnlyAccessLayers("engine", "sql")
                .ensureAllClassesAreContainedInArchitecture()
                .check(silt);
    }

    @Test
    void packagesFormNoCycle() {
        slices().matching("dev.silt.(**)").should().beFreeOfCycles().check(silt);
    }

    @ParameterizedTest
    @CsvSource({
        "org.apache.kafka.., dev.silt.ingest.. dev.silt.server..",
        "kafka.., dev.silt.server.kafka..",
        "org.apache.calcite.., dev.silt.sql..",
        "org.eclipse.jetty.., dev.silt.api.http.."
    })
    void eachLibraryStaysInItsPlace(String library, String users) {
        noClasses()
                .that()
                .resideOutsideOfPackages(users.split(" "))
                .should()
                .dependOnClassesThat()
                .resideInAPackage(library)
                .check(silt);
    }
}
