package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.dualsplit.internal.app.run.InterruptedRun;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Input, output and checkpoints on a real HDFS that is not the default file system. */
class HdfsIT {
  @Test
  void generatesResumesAfterAFullDiskAndChecks(@TempDir Path temp) throws Exception {
    Configuration configuration = new Configuration();
    try (MiniDFSCluster cluster =
        new MiniDFSCluster.Builder(configuration, temp.resolve("hdfs").toFile()).build()) {
      cluster.waitActive();
      DistributedFileSystem hdfs = cluster.getFileSystem();
      String input = hdfs.getUri() + "/in";
      String out = hdfs.getUri() + "/out";
      org.apache.hadoop.fs.Path folder = new org.apache.hadoop.fs.Path(out);
      CommandResult.command("generate network --subsystems 8 --format parquet --out", input)
          .expect(0);
      InterruptedRun.solve(input, out, InterruptedRun.slowly(), 20);

      hdfs.setQuota(folder, HdfsConstants.QUOTA_DONT_SET, 1);
      assertThat(CommandResult.command("solve", input, "--resume --out", out).expect(3).err())
          .contains("quota", "--resume")
          .doesNotContain("\tat ");
      assertThat(hdfs.listStatus(folder)).hasSize(1);

      hdfs.setQuota(folder, HdfsConstants.QUOTA_DONT_SET, HdfsConstants.QUOTA_RESET);
      String onSpark = "--engine spark --spread subsystem --partitions 3";
      assertThat(Launcher.run(0, temp, "solve", input, onSpark, "--resume --out", out))
          .contains("resuming at round", "optimal");
      CommandResult.command("check", input, out).expect(0);

      CommandResult.command(
              "solve", input, "--format csv --overwrite --warm-start", out, "--out", out)
          .expect(0);
      CommandResult.command("check", input, out).expect(0);
      assertThat(hdfs.listStatus(folder))
          .extracting(file -> file.getPath().getName())
          .contains("solution.csv")
          .doesNotContain("solution.parquet", "_dualsplit");
    }
  }
}
