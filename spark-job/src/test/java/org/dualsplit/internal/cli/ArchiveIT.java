package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dualsplit.internal.harness.ChildProcess;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

@DisabledIfSystemProperty(named = "quick", matches = ".*", disabledReason = "no archive is built")
class ArchiveIT {
  private static final int OWNER_MAY_RUN = 0b1_000_000;

  @Test
  void unpackedElsewhereItSolvesItsOwnExample(@TempDir Path temp) throws Exception {
    String name = "dualsplit-" + System.getProperty("release");
    Path place = temp.resolve("some place");
    try (ZipFile zip = ZipFile.builder().setPath(Path.of("target", name + ".zip")).get()) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        Path file = place.resolve(entry.getName());
        if (!entry.isDirectory()) {
          Files.createDirectories(file.getParent());
          Files.copy(zip.getInputStream(entry), file);
          file.toFile().setExecutable((entry.getUnixMode() & OWNER_MAY_RUN) != 0);
        }
      }
    }
    Path home = place.resolve(name);
    Path link = Files.createSymbolicLink(temp.resolve("link"), home.resolve("dualsplit"));
    Path input = home.resolve("examples/links");
    ResultFolder out = new ResultFolder(temp.resolve("out"));
    try (ChildProcess child =
        Launcher.start(link, temp, "solve", input, "--engine spark --out", out.folder())) {
      assertThat(child.await()).as(child.output()).isZero();
    }
    ResultFolder.assertNear(out.objectives(), Map.of("base", -2 * Math.log(2)), 1e-5);
    assertThat(out.record().at("/dualsplit_version").asText())
        .isEqualTo(System.getProperty("release"));
  }
}
