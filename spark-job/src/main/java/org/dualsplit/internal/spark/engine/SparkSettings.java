package org.dualsplit.internal.spark.engine;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.util.Objects;
import java.util.Properties;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a context that DualSplit starts. Any that the user or the site has made prevail.
 */
final class SparkSettings {
  /** The build copies conf/spark-defaults.conf here, so that the settings are listed once. */
  private static final String DEFAULTS = "/org/dualsplit/spark-defaults.conf";

  private SparkSettings() {}

  static SparkConf conf(@Nullable String master) {
    return conf(master, false);
  }

  /** Where no master is set at all, {@code oneLocalTask} gives a single task every core. */
  static SparkConf conf(@Nullable String master, boolean oneLocalTask) {
    SparkConf conf = new SparkConf();
    boolean submitted = conf.contains("spark.submit.deployMode");
    if (master != null) {
      conf.setMaster(master);
    }
    if (oneLocalTask && !conf.contains("spark.master")) {
      conf.setIfMissing(
          "spark.task.cpus", Integer.toString(Runtime.getRuntime().availableProcessors()));
    }
    conf.setIfMissing("spark.master", "local[*]").setIfMissing("spark.app.name", "DualSplit");
    if (conf.get("spark.master").matches("local(\\[.*)?")) {
      conf.setIfMissing("spark.driver.host", "127.0.0.1")
          .setIfMissing("spark.driver.bindAddress", "127.0.0.1")
          .setIfMissing("spark.ui.enabled", "false")
          .setIfMissing("spark.shuffle.compress", "false");
    } else if (!submitted) {
      conf.setIfMissing("spark.jars", ownJar());
    }
    if (conf.contains("spark.executor.cores") && !conf.get("spark.master").startsWith("local")) {
      // The driver launches tasks one at a time, so a round is shortest with one task an executor.
      conf.setIfMissing("spark.task.cpus", conf.get("spark.executor.cores"));
    }
    if (!hasLoggingConfiguration()) {
      // Spark's built-in level prints some thirty lines a round.
      conf.setIfMissing("spark.log.level", "ERROR");
    }
    Properties defaults = new Properties();
    try (InputStream in =
        Objects.requireNonNull(SparkSettings.class.getResourceAsStream(DEFAULTS))) {
      defaults.load(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    defaults.forEach((key, value) -> conf.setIfMissing(key.toString(), value.toString()));
    return conf;
  }

  private static boolean hasLoggingConfiguration() {
    return Stream.of("log4j2.configurationFile", "log4j.configurationFile")
            .anyMatch(key -> System.getProperty(key) != null)
        || Stream.of("log4j2.properties", "log4j2.xml")
            .anyMatch(name -> ClassLoader.getSystemResource(name) != null);
  }

  private static String ownJar() {
    try {
      return SparkSettings.class
          .getProtectionDomain()
          .getCodeSource()
          .getLocation()
          .toURI()
          .toString();
    } catch (URISyntaxException e) {
      throw new IllegalStateException("cannot find dualsplit.jar to send to the executors", e);
    }
  }
}
