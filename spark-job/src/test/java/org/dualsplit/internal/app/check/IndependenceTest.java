package org.dualsplit.internal.app.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class IndependenceTest {
  @Test
  void theCheckUsesNoneOfTheSolversArithmetic() throws IOException {
    Pattern ownPackage = Pattern.compile("org\\.(?:dualsplit\\.internal\\.)?(\\w+)");
    Set<String> used = new TreeSet<>();
    try (Stream<Path> sources = Files.list(Path.of("src/main/java/org/dualsplit/internal/check"))) {
      for (Path source : sources.toList()) {
        ownPackage
            .matcher(Files.readString(source))
            .results()
            .forEach(match -> used.add(match.group(1)));
      }
    }
    assertThat(used)
        .contains("load")
        .isSubsetOf("check", "engine", "io", "jspecify", "load", "model", "packed", "table");
  }
}
