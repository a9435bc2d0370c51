package org.dualsplit.internal.app.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.dualsplit.internal.cli.CommandResult;
import org.dualsplit.internal.cli.ResultFolder;
import org.dualsplit.internal.harness.FaultyFileSystem;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Input and output on a store whose reads can fail and whose rename is a copy. */
class RemoteStoreTest {
  private static final Path LINKS = CommandResult.EXAMPLES.resolve("links");

  @TempDir Path temp;
  private Path faults;

  @BeforeEach
  void makeFolderOfFaults() throws IOException {
    faults = Files.createDirectory(temp.resolve("faults"));
  }

  @Test
  void resumeFinishesTheResultWhicheverRenameWasCutOff() throws IOException {
    ResultFolder undisturbed = new ResultFolder(temp.resolve("undisturbed"));
    CommandResult.solve(LINKS, undisturbed.folder()).expect(0);
    int renames = 0;
    for (; ; renames++) {
      ResultFolder out = new ResultFolder(temp.resolve("out-" + renames));
      String uri = FaultyFileSystem.uri(out.folder());
      Files.writeString(faults.resolve(FaultyFileSystem.GOOD_RENAMES), Integer.toString(renames));
      CommandResult first = CommandResult.command("solve", LINKS, "--out", uri);
      if (first.status() == 0) {
        break;
      }
      assertThat(first.expect(3).err()).contains("cut off", "--resume");

      assertThat(CommandResult.command("solve", LINKS, "--resume --out", uri).expect(0).out())
          .contains("optimal");

      assertThat(out.names()).isEqualTo(undisturbed.names());
      out.assertSameBits(undisturbed);
      CommandResult.command("check", LINKS, out.folder()).expect(0);
    }
    assertThat(renames)
        .as("the manifest, the plan twice, and each file")
        .isEqualTo(3 + undisturbed.names().size());
  }

  @Test
  void aReadThatFailsOnceIsRetried() throws IOException {
    Path input = temp.resolve("in");
    CommandResult.command("generate bandwidth --subsystems 5 --out", input).expect(0);
    Path fault = Files.createFile(faults.resolve(FaultyFileSystem.FAIL_ONE_READ));

    CommandResult.command(
            "solve", FaultyFileSystem.uri(input), "--engine spark --out", temp.resolve("out"))
        .expect(0);

    assertThat(fault).doesNotExist();
    CommandResult.command("check", input, temp.resolve("out")).expect(0);
  }
}
