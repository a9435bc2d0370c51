package org.dualsplit.internal.harness;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A real Spark master and workers, each a JVM of its own, all on 127.0.0.1. */
public final class StandaloneCluster implements AutoCloseable {
  static final String HOST = "127.0.0.1";

  /** How many workers there are, and the cores and memory (such as "1g") of each one's executor. */
  public record Size(int workers, int cores, String memory) {}

  private final SparkHome home;
  private final Path scratch;
  private final String url;
  private final Size size;
  private final List<ChildProcess> children = new ArrayList<>();

  /** Starts the cluster. Logs and Spark's files go into {@code scratch}. */
  public StandaloneCluster(SparkHome home, Path scratch, Size size) throws Exception {
    this.home = home;
    this.scratch = Files.createDirectories(scratch).toAbsolutePath();
    this.size = size;
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getByName(HOST))) {
      port = free.getLocalPort();
    }
    url = "spark://" + HOST + ":" + port;
    try {
      ChildProcess master = daemon("master.Master", "--port", Integer.toString(port));
      master.awaitThat(() -> master.output().contains("ALIVE"));
      for (int w = 0; w < size.workers(); w++) {
        String work = this.scratch.resolve("worker-" + w).toString();
        daemon(
            "worker.Worker",
            "--cores",
            Integer.toString(size.cores()),
            "--memory",
            size.memory(),
            "--work-dir",
            work,
            url);
      }
      master.awaitThat(
          () -> master.output().split("Registering worker", -1).length > size.workers());
    } catch (Exception e) {
      close();
      throw e;
    }
  }

  public String url() {
    return url;
  }

  /** What a site would set so that an application gets this whole cluster. */
  public Map<String, String> siteDefaults() {
    return Map.of(
        "spark.master",
        url,
        "spark.driver.host",
        HOST,
        "spark.driver.bindAddress",
        HOST,
        "spark.ui.enabled",
        "false",
        "spark.executor.cores",
        Integer.toString(size.cores()),
        "spark.cores.max",
        Integer.toString(size.workers() * size.cores()),
        "spark.executor.memory",
        size.memory());
  }

  /** Runs spark-submit at a site whose spark-defaults.conf has {@code conf} too. */
  public ChildProcess submit(Map<String, String> conf, List<String> arguments) throws IOException {
    Map<String, String> settings = new TreeMap<>(siteDefaults());
    settings.putAll(conf);
    Path site = SparkHome.writeSite(scratch.resolve("site-" + children.size()), settings);
    ChildProcess child = home.submit(site, arguments, site.resolve("driver.log"));
    children.add(child);
    return child;
  }

  /** The executors that are running now. */
  public List<ProcessHandle> executors() {
    return children.subList(1, 1 + size.workers()).stream()
        .flatMap(worker -> worker.process().children())
        .filter(child -> child.info().command().orElse("").endsWith("java"))
        .toList();
  }

  private ChildProcess daemon(String name, String... arguments) throws IOException {
    List<String> line = new ArrayList<>(List.of("--host", HOST, "--webui-port", "0"));
    line.addAll(List.of(arguments));
    ChildProcess child =
        home.daemon(name, line, scratch, scratch.resolve(children.size() + "-" + name + ".log"));
    children.add(child);
    return child;
  }

  @Override
  public void close() {
    // Workers go before the master, so that none is left trying to reach it.
    for (int c = children.size() - 1; c >= 0; c--) {
      children.get(c).close();
    }
  }
}
