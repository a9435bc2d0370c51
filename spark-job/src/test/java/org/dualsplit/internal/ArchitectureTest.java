package org.dualsplit.internal;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.dualsplit");

  private static String[] internal(String... names) {
    return Stream.of(names).map(name -> "org.dualsplit.internal." + name).toArray(String[]::new);
  }

  @Test
  void packagesHaveNoCycles() {
    slices().matching("org.dualsplit.internal.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void theCheckerSharesNoNumericalCodeWithTheSolver() {
    noClasses()
        .that()
        .resideInAnyPackage(internal("check"))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            internal(
                "kernel",
                "linalg",
                "sdp",
                "part",
                "normal",
                "primal",
                "metric",
                "dual",
                "interior",
                "verdict",
                "solve"))
        .check(PRODUCT);
  }

  @Test
  void nothingUsesBreezeOrMllib() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("breeze..", "org.apache.spark.ml..", "org.apache.spark.mllib..")
        .check(PRODUCT);
  }
}
