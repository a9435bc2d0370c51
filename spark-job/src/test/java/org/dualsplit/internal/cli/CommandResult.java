package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.stream.Stream;

/** A command that has run in this JVM. */
public record CommandResult(int status, String out, String err) {
  public static final Path PROJECT = Path.of("..").toAbsolutePath().normalize();
  public static final Path EXAMPLES = PROJECT.resolve("examples");

  /** Each text is split at its spaces; a path stays whole. */
  public static CommandResult command(Object... words) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status = Main.run(new PrintWriter(out), new PrintWriter(err), split(words));
    return new CommandResult(status, out.toString(), err.toString());
  }

  public static String[] split(Object... words) {
    return Stream.of(words)
        .flatMap(word -> word instanceof String text ? Stream.of(text.split(" ")) : Stream.of(word))
        .map(Object::toString)
        .filter(word -> !word.isEmpty())
        .toArray(String[]::new);
  }

  public static CommandResult solve(Path input, Path out, Object... options) {
    return command(
        Stream.concat(Stream.of("solve", input, "--out", out), Stream.of(options)).toArray());
  }

  public CommandResult expect(int expected) {
    assertThat(status).as(out + err).isEqualTo(expected);
    return this;
  }
}
