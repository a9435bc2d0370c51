package org.dualsplit.internal.method.interior;

import java.util.Locale;
import org.dualsplit.internal.method.kkt.FactorCost;
import org.dualsplit.internal.method.kkt.FactorResources;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * Finds what the interior method lacks for its factor, in words that tell the user what to change.
 */
public final class FactorShortage {
  /** The factor is ordered up to this multiple of its memory. The order itself needs memory too. */
  private static final int MAX_MULTIPLE = 8;

  /**
   * The advice leaves the garbage collector room, as it fails once four fifths of a heap are live.
   */
  private static final double ROOM_FOR_GARBAGE = 1.25;

  private FactorShortage() {}

  /** For a problem that the planner has prepared, and found no factor for. */
  public static String explain(
      WorkerGroup<InteriorState> workers, FactorPlanner factors, FactorResources resources) {

    FactorResources larger =
        resources.withEntriesPerHeap(MAX_MULTIPLE * resources.entriesPerHeap());
    FactorCost cost = factors.costWith(workers, larger.entriesPerHeap());
    double multiple = factors.limits().memoryMultiple(cost);
    if (cost.fits(larger) && multiple > 1) {
      return ofMemory("about", multiple, resources);
    }
    String memory = ofMemory("more than", MAX_MULTIPLE, resources);
    double seconds =
        factors.limits().flops()
            / (Settings.FLOPS_PER_SECOND * resources.threads() * resources.heaps());
    return Double.isInfinite(seconds)
        ? memory
        : String.format(
            Locale.ROOT,
            "either each step of the interior method takes over %.1f s, which --method interior or a longer --time-limit would allow, or %s",
            seconds,
            memory);
  }

  /** For a factor, or a matrix, that needs a multiple of the memory that it may have. */
  public static String ofMemory(String qualifier, double multiple, FactorResources resources) {
    double megabytes = resources.bytesPerHeap() / 1e6;
    return String.format(
        Locale.ROOT,
        "the interior method needs %s %.0f MB in each JVM, and has %.0f MB. Give each %s %.1f times its memory, with -Xmx in DUALSPLIT_JAVA_OPTS or with --executor-memory, or add executors",
        qualifier,
        Math.ceil(multiple * megabytes),
        megabytes,
        qualifier,
        Math.ceil(10 * ROOM_FOR_GARBAGE * multiple) / 10);
  }
}
