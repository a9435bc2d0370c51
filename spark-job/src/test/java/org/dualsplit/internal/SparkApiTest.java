package org.dualsplit.internal;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

/**
 * Scala's {@code private[spark]} is public to Java, so the compiler does not object to it. Every
 * type and member of Spark that the product uses is therefore listed in spark-api.txt.
 */
class SparkApiTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.dualsplit");

  private static boolean isSparks(JavaClass type) {
    return type.getName().startsWith("org.apache.spark.");
  }

  @Test
  void usesTheListedPublicApiAndNothingElse() throws IOException {
    Map<String, Set<String>> used = new TreeMap<>();
    for (JavaClass ours : PRODUCT) {
      ours.getDirectDependenciesFromSelf().stream()
          .map(dependency -> dependency.getTargetClass().getBaseComponentType())
          .filter(SparkApiTest::isSparks)
          .forEach(type -> used.putIfAbsent(type.getName(), new TreeSet<>()));
      for (JavaAccess<?> access : ours.getAccessesFromSelf()) {
        // A call on one of our own subclasses may reach a member that it inherits from Spark.
        JavaClass owner =
            access
                .getTarget()
                .resolveMember()
                .map(member -> member.getOwner())
                .orElse(access.getTargetOwner());
        if (isSparks(owner)) {
          used.computeIfAbsent(owner.getName(), type -> new TreeSet<>())
              .add(access.getName().replace("<init>", "new"));
        }
      }
    }
    List<String> lines = new ArrayList<>();
    used.forEach((type, members) -> lines.add((type + " " + String.join(" ", members)).strip()));

    List<String> allowed =
        new ArrayList<>(Files.readAllLines(Path.of("src/test/resources/spark-api.txt")));
    allowed.removeIf(line -> line.startsWith("#"));
    assertThat(String.join("\n", lines)).isEqualTo(String.join("\n", allowed));
  }

  @Test
  void nothingIsReachedByReflection() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(
            java.lang.reflect.Method.class,
            java.lang.reflect.Field.class,
            java.lang.reflect.Constructor.class,
            java.lang.invoke.MethodHandle.class)
        .check(PRODUCT);
  }
}
