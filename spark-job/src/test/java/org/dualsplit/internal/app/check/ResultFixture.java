package org.dualsplit.internal.app.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.dualsplit.internal.io.ProblemInputs;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;

/** A problem and a result, as the text of their files. A slash stands for a line break. */
record ResultFixture(Map<String, String> files) {
  private static final String HEADER =
      "scenario,status,objective,dual_bound,violation,worst_constraint/";

  /** Takes names and texts in turn. */
  static ResultFixture of(String... namesAndTexts) {
    return new ResultFixture(
            Map.of("run", "{\"format_version\":2,\"settings\":{\"tolerance\":1e-6,\"horizon\":2}}"))
        .with(namesAndTexts);
  }

  ResultFixture with(String... namesAndTexts) {
    Map<String, String> changed = new HashMap<>(files);
    for (int at = 0; at < namesAndTexts.length; at += 2) {
      changed.put(namesAndTexts[at], namesAndTexts[at + 1]);
    }
    return new ResultFixture(changed);
  }

  ResultFixture edit(String file, String from, String to) {
    assertThat(files.get(file)).containsOnlyOnce(from);
    return with(file, files.get(file).replace(from, to));
  }

  /** Problem and result share the folder, since each reader passes over the other's files. */
  Path save(Path parent) throws IOException {
    Path folder = Files.createTempDirectory(parent, "case");
    for (Map.Entry<String, String> file : files.entrySet()) {
      String name = file.getKey();
      String text = (name.equals("results") ? HEADER : "") + file.getValue();
      Files.writeString(
          folder.resolve(
              name + (name.equals("run") ? ".json" : name.equals("p") ? ".mps" : ".csv")),
          text.replace('/', '\n'));
    }
    return folder;
  }

  CheckReport check(Path parent, Engine engine) throws IOException {
    Path folder = save(parent);
    Path problem = files.containsKey("p") ? folder.resolve("p.mps") : folder;
    return Checker.check(engine, ProblemInputs.open(problem.toString(), false), folder.toString());
  }

  /** The objections, which must be as many on one worker as on three. */
  List<String> objections(Path parent) throws IOException {
    try (Engine one = new ThreadEngine(1);
        Engine three = new ThreadEngine(3)) {
      CheckReport findings = check(parent, three);
      assertThat(findings.discrepancyCount()).isEqualTo(check(parent, one).discrepancyCount());
      assertThat(findings.holds()).isEqualTo(findings.discrepancies().isEmpty());
      return findings.discrepancies();
    }
  }
}
