package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReadmeIT {
  private static final Path README = CommandResult.PROJECT.resolve("README.md");

  @TempDir Path temp;

  private Object place(String word) {
    return word.startsWith("out/")
        ? temp.resolve(word)
        : word.startsWith("examples/") ? CommandResult.PROJECT.resolve(word) : word;
  }

  @Test
  void itsCommandsWork() throws Exception {
    List<String> outputs = new ArrayList<>();
    for (String line : Files.readAllLines(README)) {
      if (line.startsWith("./dualsplit ")) {
        outputs.add(
            Launcher.run(0, temp, Stream.of(line.split(" ")).skip(1).map(this::place).toArray()));
      }
    }
    assertThat(outputs.get(0))
        .contains(
            "optimal", "objective 7962.", "spark engine", temp.resolve("out/dispatch").toString());
    assertThat(temp.resolve("out/plan/report.html")).isNotEmptyFile();
  }

  @Test
  void everyLinkInTheManualLeadsToAFile() throws Exception {
    Pattern link = Pattern.compile("]\\(([^):#]+)[)#]");
    try (Stream<Path> pages =
        Stream.concat(Stream.of(README), Files.list(CommandResult.PROJECT.resolve("docs")))) {
      for (Path page : pages.filter(file -> file.toString().endsWith(".md")).toList()) {
        link.matcher(Files.readString(page))
            .results()
            .forEach(
                match ->
                    assertThat(page.resolveSibling(match.group(1))).as(page.toString()).exists());
      }
    }
  }
}
