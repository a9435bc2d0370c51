package org.dualsplit.internal;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final String INTERNAL = "org.dualsplit.internal.";
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.dualsplit");

  /** Each package, and those that it may use together with all that they may use. */
  private static final String LAYERS =
      """
      util:
      runtime: util
      math: util
      math.graph: math
      math.kernel: math
      math.factor: math.kernel math.graph
      math.sdp: math.factor
      problem.table: util
      problem: problem.table math runtime
      generate: problem.table math.graph
      prepare.slack: problem
      prepare.partition: prepare.slack math.graph
      prepare.tree: prepare.partition
      prepare.load: prepare.partition prepare.tree
      prepare.keyed: prepare.load
      method: problem math.kernel
      method.kkt: method math.factor
      method.primal: method.kkt
      method.metric: method.primal math.graph math.sdp
      method.dual: method.metric
      method.presolve: method.kkt
      method.interior: method.presolve
      method.pdhg: method.presolve
      method.simplex: method.presolve
      driver.termination: method.kkt
      driver: prepare.slack prepare.tree driver.termination method.dual method.interior method.pdhg method.simplex
      solve: driver prepare.keyed
      io.text: problem.table
      io.column: io.text problem
      io.csv: io.column
      io.parquet: io.column
      io.mps: io.text problem
      io: io.csv io.parquet io.mps
      io.checkpoint: io driver
      io.report: problem
      spark.engine: runtime problem.table math.kernel
      app.check: io prepare.keyed
      spark.frames: spark.engine solve app.check io.report
      app.run: solve app.check io.checkpoint io.report spark.engine generate
      cli: app.run
      """;

  private static Map<String, Set<String>> allowed() {
    Map<String, Set<String>> allowed = new HashMap<>();
    for (String line : LAYERS.lines().toList()) {
      String[] names = line.split(":? |:$");
      Set<String> usable = new TreeSet<>(Set.of(names[0]));
      // A package that is not yet listed fails here, so the layers can hold no cycle.
      Stream.of(names).skip(1).forEach(lower -> usable.addAll(allowed.get(lower)));
      allowed.put(names[0], usable);
    }
    return allowed;
  }

  private static Stream<JavaClass> usedBy(JavaClass type) {
    return type.getDirectDependenciesFromSelf().stream()
        .map(dependency -> dependency.getTargetClass().getBaseComponentType())
        .filter(used -> used.getName().startsWith("org.dualsplit."));
  }

  private static String layer(JavaClass type) {
    return type.getPackageName().replace(INTERNAL, "");
  }

  @Test
  void eachPackageUsesOnlyTheLayersBelowIt() {
    Map<String, Set<String>> allowed = allowed();
    for (JavaClass type : PRODUCT) {
      if (type.getName().startsWith(INTERNAL)) {
        assertThat(allowed).containsKey(layer(type));
        assertThat(usedBy(type).map(ArchitectureTest::layer))
            .as(type.getName())
            .isSubsetOf(allowed.get(layer(type)));
      }
    }
  }

  @Test
  void theCheckerSharesNoArithmeticWithTheSolver() {
    assertThat(allowed().get("app.check"))
        .noneMatch(layer -> layer.matches("(method|driver|math.(kernel|factor|sdp)).*"));
    assertThat(
            PRODUCT.stream()
                .filter(type -> layer(type).equals("app.check"))
                .flatMap(ArchitectureTest::usedBy)
                .filter(used -> layer(used).startsWith("math"))
                .map(JavaClass::getSimpleName))
        .containsOnly("SparseMatrix");
  }

  @Test
  void onlyTheSparkPackagesUseSpark() {
    noClasses()
        .that()
        .resideOutsideOfPackages(INTERNAL + "spark..", "org.dualsplit.spark")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.spark..", "scala..")
        .check(PRODUCT);
  }

  @Test
  void noSimpleNameIsUsedTwice() {
    // The two public classes of this name cannot be renamed.
    assertThat(
            PRODUCT.stream()
                .filter(type -> !type.getName().equals("org.dualsplit.spark.SparkSolver$Result"))
                .map(JavaClass::getSimpleName)
                .filter(name -> name.matches("[A-Z].*")))
        .doesNotHaveDuplicates();
  }

  @Test
  void everyPackageSaysWhatItIsFor() throws IOException {
    try (Stream<Path> files = Files.walk(Path.of(".."))) {
      assertThat(
              files
                  .filter(file -> file.toString().matches("\\.\\..[\\w-]+.src.main.java.*\\.java"))
                  .map(file -> file.resolveSibling("package-info.java"))
                  .distinct())
          .isNotEmpty()
          .allMatch(Files::exists);
    }
  }

  @Test
  void nothingUsesBreezeOrMllib() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("breeze..", "org.apache.spark.ml..", "org.apache.spark.mllib..")
        .check(PRODUCT);
  }

  /** With a second species in the JVM, the dual method ran at half its speed on AVX-512. */
  @Test
  void allKernelsUseOneVectorSpecies() {
    assertThat(
            PRODUCT.stream()
                .flatMap(type -> type.getFieldAccessesFromSelf().stream())
                .map(access -> access.getTarget().getName())
                .filter(name -> name.startsWith("SPECIES_")))
        .containsOnly("SPECIES_PREFERRED");
  }
}
