package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.dualsplit.internal.harness.ChildProcess;

/** Runs a launcher script, as a user does. */
final class Launcher {
  static final Path SCRIPT = CommandResult.PROJECT.resolve("dualsplit");

  private Launcher() {}

  static ChildProcess start(Path script, Path temp, Object... words) throws IOException {
    return start("-Xmx2g", script, temp, words);
  }

  static ChildProcess start(String javaOptions, Path script, Path temp, Object... words)
      throws IOException {
    List<String> command = new ArrayList<>(List.of(script.toString()));
    command.addAll(List.of(CommandResult.split(words)));
    // An installed launcher must leave the user's cache alone, and work where it has none.
    Map<String, String> environment =
        Map.of("DUALSPLIT_JAVA_OPTS", javaOptions, "XDG_CACHE_HOME", "/dev/null");
    return ChildProcess.start(
        command, environment, Files.createTempFile(temp, "dualsplit", ".log"));
  }

  /** The output of a command that must end with {@code status}. */
  static String run(int status, Path temp, Object... words) throws Exception {
    try (ChildProcess child = start(SCRIPT, temp, words)) {
      assertThat(child.await()).as(child.output()).isEqualTo(status);
      return child.output();
    }
  }
}
