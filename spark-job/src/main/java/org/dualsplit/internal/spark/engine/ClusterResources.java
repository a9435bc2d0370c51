package org.dualsplit.internal.spark.engine;

import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.RDD;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.runtime.EngineCapacity;

/**
 * What a Spark application has to run on.
 *
 * @param executors 1 in local mode
 * @param vectorApi true where the executors' JVMs have the Vector API
 */
record ClusterResources(
    int executors, WorkerLayout layout, EngineCapacity capacity, boolean vectorApi) {
  /** The time of a stage that does nothing, in one JVM and between several. */
  private static final double LOCAL_SECONDS_PER_EXCHANGE = 0.012;

  private static final double CLUSTER_SECONDS_PER_EXCHANGE = 0.05;

  /** The rest of the heap is for Spark itself and for messages on their way. */
  private static final double HEAP_SHARE = 0.75;

  private static final Duration POLL = Duration.ofMillis(100);

  /** Executors that start together join within this time of each other. */
  private static final Duration JOINING_INTERVAL = Duration.ofSeconds(3);

  /** Spark's own wait for the executors that it asked for. */
  private static final Duration MAX_WAIT_FOR_MORE = Duration.ofSeconds(30);

  private static final Duration MAX_WAIT_FOR_FIRST = Duration.ofMinutes(5);

  private static final Pattern LOCAL_THREADS = Pattern.compile("local\\[(\\*|\\d+).*");

  private record Jvm(String identity, long heap, int processors, boolean vectorApi)
      implements Serializable {
    static Jvm here() {
      Runtime runtime = Runtime.getRuntime();
      return new Jvm(
          StateStore.JVM_ID,
          runtime.maxMemory(),
          runtime.availableProcessors(),
          Kernels.hasVectorApi());
    }
  }

  static ClusterResources of(SparkContext context) {
    SparkConf conf = context.getConf();
    int threads = Math.max(1, (int) conf.getDouble("spark.task.cpus", 1));
    if (context.isLocal()) {
      return of(1, localCores(context.master()), threads, Jvm.here(), LOCAL_SECONDS_PER_EXCHANGE);
    }
    awaitFirstExecutors(context);
    // The first job makes a cluster with dynamic allocation start an executor.
    Jvm jvm =
        awaitReady(context, Math.max(1, executors(context)), JOINING_INTERVAL).iterator().next();
    int executors = Math.max(1, executors(context));
    return of(
        executors, coresEach(context, executors, jvm), threads, jvm, CLUSTER_SECONDS_PER_EXCHANGE);
  }

  private static ClusterResources of(
      int executors, int coresEach, int threads, Jvm jvm, double secondsPerExchange) {
    int slots = executors * Math.max(1, coresEach / threads);
    int cores = slots * threads;
    long bytesPerCore = (long) (HEAP_SHARE * executors * jvm.heap() / cores);
    return new ClusterResources(
        executors,
        new WorkerLayout(slots, threads),
        new EngineCapacity(cores, coresEach, bytesPerCore, secondsPerExchange),
        jvm.vectorApi());
  }

  static int localCores(String master) {
    Matcher threads = LOCAL_THREADS.matcher(master);
    if (!threads.matches()) {
      return 1;
    }
    return threads.group(1).equals("*")
        ? Runtime.getRuntime().availableProcessors()
        : Integer.parseInt(threads.group(1));
  }

  /** Spark's default parallelism is the number of cores only where nobody has set it. */
  private static int coresEach(SparkContext context, int executors, Jvm jvm) {
    SparkConf conf = context.getConf();
    if (conf.contains("spark.executor.cores")) {
      return conf.getInt("spark.executor.cores", 1);
    }
    if (!conf.contains("spark.default.parallelism")) {
      return context.defaultParallelism() / executors;
    }
    // A standalone executor takes all its worker's cores. Other cluster managers give it one.
    int standalone =
        Math.min(jvm.processors(), conf.getInt("spark.cores.max", Integer.MAX_VALUE) / executors);
    return context.master().startsWith("spark://") ? standalone : 1;
  }

  /** The executors that are alive. Spark lists the driver among them. */
  static int executors(SparkContext context) {
    return context.isLocal() ? 1 : context.getExecutorMemoryStatus().size() - 1;
  }

  /** A partition stays where it is made, so an executor that came late would stay idle. */
  private static void awaitFirstExecutors(SparkContext context) {
    SparkConf conf = context.getConf();
    OptionalInt wanted = wanted(conf);
    if (wanted.orElse(1) == 0) {
      return;
    }
    if (await(context, 1, MAX_WAIT_FOR_FIRST) == 0) {
      throw noExecutor(context);
    }
    // A session that has been up for a while has all the executors that it will get.
    Duration left = MAX_WAIT_FOR_MORE.minusMillis(System.currentTimeMillis() - context.startTime());
    if (wanted.isPresent()) {
      await(context, wanted.getAsInt(), left.isNegative() ? JOINING_INTERVAL : MAX_WAIT_FOR_MORE);
    } else if (!left.isNegative()) {
      for (int seen = 0, now = 1; now > seen; now = await(context, seen + 1, JOINING_INTERVAL)) {
        seen = executors(context);
      }
    }
  }

  private static OptionalInt wanted(SparkConf conf) {
    int instances = conf.getInt("spark.executor.instances", 0);
    if (conf.getBoolean("spark.dynamicAllocation.enabled", false)) {
      int minimum = conf.getInt("spark.dynamicAllocation.minExecutors", 0);
      int initial = conf.getInt("spark.dynamicAllocation.initialExecutors", 0);
      return OptionalInt.of(Math.max(instances, Math.max(minimum, initial)));
    }
    if (conf.contains("spark.cores.max") && conf.contains("spark.executor.cores")) {
      return OptionalInt.of(
          Math.max(1, conf.getInt("spark.cores.max", 1) / conf.getInt("spark.executor.cores", 1)));
    }
    return instances > 0 ? OptionalInt.of(instances) : OptionalInt.empty();
  }

  /** Waits a while for lost executors to be replaced, and returns how many there are then. */
  static int awaitReplacements(SparkContext context, int executors) {
    int alive = await(context, executors, MAX_WAIT_FOR_MORE);
    return awaitReady(context, Math.max(1, Math.min(alive, executors)), MAX_WAIT_FOR_MORE).size();
  }

  /**
   * Runs small jobs until one has reached so many executors, and returns those that it reached.
   * Spark lists an executor a little before it takes tasks, and a little after it has died.
   */
  private static Set<Jvm> awaitReady(SparkContext context, int executors, Duration limit) {
    long end = System.nanoTime() + limit.toNanos();
    while (true) {
      Set<Jvm> reached = probe(context, executors);
      if (reached.size() >= executors || hasPassed(end)) {
        return reached;
      }
      LockSupport.parkNanos(POLL.toNanos());
    }
  }

  /** The identities of the JVMs that a job of so many tasks reaches. */
  static Set<String> reachableJvms(SparkContext context, int tasks) {
    return probe(context, tasks).stream().map(Jvm::identity).collect(Collectors.toSet());
  }

  /** Spark itself would wait for ever for an executor. */
  private static Set<Jvm> probe(SparkContext context, int tasks) {
    RDD<Integer> empty =
        JavaSparkContext.fromSparkContext(context).parallelize(List.<Integer>of(), tasks).rdd();
    FutureTask<List<byte[]>> job =
        new FutureTask<>(
            () -> ScalaInterop.runJob(empty, (task, none) -> Serialization.pack(Jvm.here())));
    startDaemon(job);
    while (true) {
      try {
        return job.get(MAX_WAIT_FOR_FIRST.toMillis(), TimeUnit.MILLISECONDS).stream()
            .map(Serialization::<Jvm>unpack)
            .collect(Collectors.toSet());
      } catch (TimeoutException e) {
        if (executors(context) == 0) {
          throw noExecutor(context);
        }
      } catch (ExecutionException e) {
        throw new SparkJobException(
            "the executors could not run a task", Objects.requireNonNull(e.getCause()));
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new IllegalStateException("interrupted while waiting for the executors", e);
      }
    }
  }

  static void startDaemon(Runnable work) {
    Thread thread = new Thread(work, "dualsplit-job");
    thread.setDaemon(true);
    thread.start();
  }

  static boolean hasPassed(long nanoTime) {
    return System.nanoTime() - nanoTime >= 0;
  }

  private static IllegalStateException noExecutor(SparkContext context) {
    return new IllegalStateException(
        "no executor joined from "
            + context.master()
            + "; check that the cluster is up and has the cores and memory asked for, and read the"
            + " executors' logs");
  }

  private static int await(SparkContext context, int wanted, Duration limit) {
    long end = System.nanoTime() + limit.toNanos();
    while (!context.isStopped() && !Thread.currentThread().isInterrupted()) {
      int executors = executors(context);
      if (executors >= wanted || hasPassed(end)) {
        return executors;
      }
      LockSupport.parkNanos(POLL.toNanos());
    }
    return 0;
  }
}
