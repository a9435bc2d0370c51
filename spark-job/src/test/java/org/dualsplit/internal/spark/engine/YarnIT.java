package org.dualsplit.internal.spark.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.yarn.api.records.ApplicationReport;
import org.apache.hadoop.yarn.api.records.FinalApplicationStatus;
import org.apache.hadoop.yarn.client.api.YarnClient;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.MiniYARNCluster;
import org.dualsplit.internal.cli.CommandResult;
import org.dualsplit.internal.harness.ChildProcess;
import org.dualsplit.internal.harness.FaultyFileSystem;
import org.dualsplit.internal.harness.SparkHome;
import org.dualsplit.internal.io.Location;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Cluster mode on a ResourceManager, a NodeManager and HDFS, all on the loopback address. */
class YarnIT {
  private static final Path JAR = Path.of("target/dualsplit.jar").toAbsolutePath();
  private static final String QUICK_START = "-XX:TieredStopAtLevel=1";

  @TempDir Path temp;

  @Test
  void aRunWithAnInfeasibleScenarioSucceedsAtItsFirstAttempt() throws Exception {
    Path input = writeProblem();
    Files.createFile(
        Files.createDirectory(temp.resolve("faults")).resolve(FaultyFileSystem.NEEDS_SPARK));
    try (MiniDFSCluster hdfs =
            new MiniDFSCluster.Builder(new Configuration(), temp.resolve("hdfs").toFile()).build();
        MiniYARNCluster yarn = new MiniYARNCluster("dualsplit", 1, 1, 1);
        YarnClient client = YarnClient.createYarnClient()) {
      hdfs.waitActive();
      yarn.init(configuration(hdfs.getURI().toString()));
      yarn.start();
      assertThat(yarn.waitForNodeManagersToConnect(60_000)).isTrue();
      String out = hdfs.getURI() + "/out";

      try (ChildProcess submit =
          submit(
              yarn.getConfig(),
              JAR,
              "solve",
              FaultyFileSystem.uri(input),
              "--partitions 2 --out",
              out)) {
        assertThat(submit.await()).as(submit.output()).isZero();
      }

      client.init(yarn.getConfig());
      client.start();
      ApplicationReport application = client.getApplications().get(0);
      assertThat(application.getFinalApplicationStatus())
          .isEqualTo(FinalApplicationStatus.SUCCEEDED);
      assertThat(client.getApplicationAttempts(application.getApplicationId())).hasSize(1);
      try (InputStream results = Location.of(out).child("results.csv").open()) {
        assertThat(new String(results.readAllBytes(), StandardCharsets.UTF_8))
            .contains("usual,optimal", "peak,infeasible");
      }
      CommandResult.command("check", input, out).expect(0);
    }
  }

  private Path writeProblem() throws IOException {
    Path input = Files.createDirectory(temp.resolve("in"));
    Files.writeString(
        input.resolve("variables.csv"),
        "name,subsystem,quadratic,lower,upper\nx,a,1,0,1\ny,b,1,0,1\n");
    Files.writeString(input.resolve("constraints.csv"), "name,lower,upper\nload,1,1\n");
    Files.writeString(
        input.resolve("coefficients.csv"), "constraint,variable,value\nload,x,1\nload,y,1\n");
    Files.writeString(
        input.resolve("constraint_scenarios.csv"),
        "scenario,name,lower,upper\nusual,load,1,1\npeak,load,3,3\n");
    return input;
  }

  private static Configuration configuration(String hdfs) {
    Configuration conf = new YarnConfiguration();
    conf.set("fs.defaultFS", hdfs);
    conf.set("yarn.scheduler.capacity.root.queues", "default");
    conf.set("yarn.scheduler.capacity.root.default.capacity", "100");
    conf.set(YarnConfiguration.RM_BIND_HOST, "127.0.0.1");
    conf.set(YarnConfiguration.NM_BIND_HOST, "127.0.0.1");
    conf.setBoolean(YarnConfiguration.NM_DISK_HEALTH_CHECK_ENABLE, false);
    return conf;
  }

  /** On the first distribution that is installed, or else on the jars of the build. */
  private ChildProcess submit(Configuration yarn, Object... words) throws Exception {
    SparkHome home =
        SparkHome.installed().stream().findFirst().orElse(SparkHome.built(CommandResult.PROJECT));
    String path = Path.of("target/test-classes").toAbsolutePath().toString();
    if (SparkHome.installed().isEmpty()) {
      Class<?> yarnSupport = Class.forName("org.apache.spark.deploy.yarn.Client");
      path +=
          File.pathSeparator
              + Path.of(yarnSupport.getProtectionDomain().getCodeSource().getLocation().toURI());
    }
    Map<String, String> conf = new TreeMap<>();
    conf.put("spark.master", "yarn");
    conf.put("spark.submit.deployMode", "cluster");
    conf.put("spark.yarn.jars", "local:" + home.folder().resolve("jars") + "/*");
    conf.put("spark.dynamicAllocation.enabled", "true");
    conf.put("spark.dynamicAllocation.shuffleTracking.enabled", "true");
    conf.put("spark.dynamicAllocation.initialExecutors", "2");
    conf.put("spark.dynamicAllocation.executorIdleTimeout", "5s");
    conf.put("spark.ui.enabled", "false");
    conf.put("spark.driver.bindAddress", "127.0.0.1");
    for (String role : List.of("driver", "executor")) {
      conf.put("spark." + role + ".memory", "600m");
      conf.put("spark." + role + ".extraClassPath", path);
      conf.put("spark." + role + ".extraJavaOptions", QUICK_START);
    }
    for (String prefix : List.of("spark.yarn.appMasterEnv.", "spark.executorEnv.")) {
      conf.put(prefix + "JAVA_HOME", System.getProperty("java.home"));
      conf.put(prefix + "SPARK_LOCAL_IP", "127.0.0.1");
      conf.put(prefix + "SPARK_LOCAL_HOSTNAME", "127.0.0.1");
    }
    Path site = SparkHome.writeSite(temp.resolve("site"), conf);
    Configuration addresses = new Configuration(false);
    for (String key :
        List.of(
            "fs.defaultFS",
            YarnConfiguration.RM_ADDRESS,
            YarnConfiguration.RM_SCHEDULER_ADDRESS,
            YarnConfiguration.RM_WEBAPP_ADDRESS)) {
      addresses.set(key, yarn.get(key));
    }
    for (String file : List.of("core-site.xml", "yarn-site.xml")) {
      try (OutputStream out = Files.newOutputStream(site.resolve(file))) {
        addresses.writeXml(out);
      }
    }
    return home.submit(site, List.of(CommandResult.split(words)), temp.resolve("submit.log"));
  }
}
