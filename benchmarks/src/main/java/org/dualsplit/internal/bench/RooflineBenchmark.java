package org.dualsplit.internal.bench;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.dualsplit.internal.math.kernel.Kernels;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.RunnerException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "kernels",
    description = "The round's kernels at 64 scenarios, beside one core's measured peaks.")
final class RooflineBenchmark implements Callable<Integer> {
  @Option(names = "--subsystems", description = "The size of the network that the kernels run on.")
  private int subsystems = 500;

  @Override
  public Integer call() throws IOException, RunnerException {
    try (BenchmarkFolder bench = new BenchmarkFolder("kernels");
        BenchmarkTable table =
            bench.listing(
                "kernels",
                "One core, " + Kernels.fastest().label() + " kernels",
                "kernel gflop_s gb_s bound_by share_of_peak")) {
      List<RunResult> peaks = JmhRunner.run(HardwarePeakBenchmark.class, Map.of());
      double flops = peaks.stream().mapToDouble(peak -> rate(peak, "flops")).max().orElseThrow();
      double bytes = peaks.stream().mapToDouble(peak -> rate(peak, "bytes")).max().orElseThrow();
      table.add("peak", flops, bytes, "-", Double.NaN);
      for (RunResult result :
          JmhRunner.run(
              KernelBenchmark.class, Map.of("subsystems", Integer.toString(subsystems)))) {
        double ofFlops = rate(result, "flops") / flops;
        double ofBytes = rate(result, "bytes") / bytes;
        table.add(
            result.getPrimaryResult().getLabel(),
            rate(result, "flops"),
            rate(result, "bytes"),
            ofFlops > ofBytes ? "arithmetic" : "memory",
            Math.max(ofFlops, ofBytes));
      }
      table.note(
          "Bytes count each operand read once and each result written once. The peaks are of fused");
      table.note(
          "multiply-adds in registers and of streams over 1 GB; a kernel whose data fit the cache can pass 1.");
    }
    return 0;
  }

  private static double rate(RunResult result, String counter) {
    return Objects.requireNonNull(result.getSecondaryResults().get(counter)).getScore() / 1e9;
  }
}
