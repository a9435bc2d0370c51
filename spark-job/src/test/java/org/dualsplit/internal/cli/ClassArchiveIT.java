package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.dualsplit.internal.harness.ChildProcess;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The launcher's class-data sharing, in an installation outside the source tree. */
class ClassArchiveIT {
  private static final String MAIN = Main.class.getName() + " source: ";

  @TempDir Path temp;

  @Test
  void commandsStartedTogetherMakeOneArchiveThatAChangedJarDoesNotUse() throws Exception {
    Path home = Files.createDirectory(temp.resolve("install"));
    Path built = CommandResult.PROJECT.toAbsolutePath();
    Files.copy(Launcher.SCRIPT, home.resolve("dualsplit"));
    Path jar = Files.copy(Path.of("target/dualsplit.jar"), home.resolve("dualsplit.jar"));
    Files.createSymbolicLink(home.resolve("conf"), built.resolve("conf"));
    Files.createSymbolicLink(home.resolve("jars"), built.resolve("spark-job/target/jars"));

    try (ChildProcess one = solve(home, "one");
        ChildProcess two = solve(home, "two")) {
      assertThat(List.of(sourceOfMain(one, "one"), sourceOfMain(two, "two")))
          .contains("shared objects file");
    }
    assertThat(archives()).hasSize(1);
    assertThat(home.toFile().list()).hasSize(4);

    // Too small a change for the launcher to see, so the JVM must refuse the archive, in silence.
    long modified = Files.getLastModifiedTime(jar).toMillis();
    long sameMinute = modified + (modified / 1000 % 60 == 0 ? 1000 : -1000);
    Files.setLastModifiedTime(jar, FileTime.fromMillis(sameMinute));
    try (ChildProcess changed = solve(home, "changed")) {
      assertThat(sourceOfMain(changed, "changed")).endsWith("dualsplit.jar");
    }
  }

  private ChildProcess solve(Path home, String name) throws IOException {
    String input = CommandResult.EXAMPLES.resolve("blend.qps").toString();
    String out = temp.resolve(name).toString();
    return ChildProcess.start(
        List.of("bash", home.resolve("dualsplit").toString(), "solve", input, "--out", out),
        Map.of(
            "DUALSPLIT_CACHE",
            temp.resolve("a cache").toString(),
            "DUALSPLIT_JAVA_OPTS",
            "-Xlog:class+load:file=" + out + ".classes:none"),
        Path.of(out + ".log"));
  }

  private String sourceOfMain(ChildProcess command, String name) throws Exception {
    assertThat(command.await()).as(command.output()).isZero();
    assertThat(command.output()).contains("optimal").doesNotContain("[cds", "[aot", "archive");
    try (Stream<String> lines = Files.lines(temp.resolve(name + ".classes"))) {
      return lines
          .filter(line -> line.startsWith(MAIN))
          .findFirst()
          .orElseThrow()
          .substring(MAIN.length());
    }
  }

  private List<Path> archives() throws IOException {
    try (Stream<Path> files = Files.walk(temp.resolve("a cache"))) {
      return files.filter(file -> file.endsWith("classes.jsa")).toList();
    }
  }
}
