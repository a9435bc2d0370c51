package org.dualsplit.internal.method.metric;

import org.dualsplit.internal.method.ProblemStructure;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Chooses the exact metric where its factor is worth its cost, and otherwise a block or diagonal
 * one.
 */
final class AutomaticMetric implements MetricBuilder {
  /**
   * What the rounds that an exact factor saves are worth, in flops of factoring for each
   * coefficient and scenario. A short horizon keeps a control problem's Q well conditioned, so it
   * saves fewer.
   */
  private static final double CONTROL_FLOPS_PER_ENTRY = 600;

  /** The same for a general problem, whose Q may be far worse conditioned. */
  private static final double GENERAL_FLOPS_PER_ENTRY = 20_000;

  /** A factor that takes a fraction of a second is always made. */
  private static final double ALWAYS_AFFORDABLE_FLOPS = 2e9;

  /**
   * Every round reads the factor. On a control problem it saves some two rounds in three, which
   * repays about this many entries for each coefficient and scenario.
   */
  private static final double CONTROL_FACTOR_ENTRIES_PER_ENTRY = 6;

  /** A worker orders, fills and reads so many entries in a fraction of a second. */
  private static final double ALWAYS_AFFORDABLE_ENTRIES = 4e6;

  /** The share of a time limit that the factor may take. */
  private static final double MAX_TIME_SHARE = 0.25;

  /** A factor's columns are seldom shorter than this many of A's, so ordering can be skipped. */
  private static final double MIN_GROWTH = 6;

  @Override
  public MetricDescription build(BuildContext context) {
    ProblemStructure structure = context.structure();
    if (structure.equalities() == 0 && context.settings().method() != Settings.Method.PAPER) {
      return unitDiagonal(context);
    }
    if (structure.equalities() == 0) {
      return withReason("there are no equalities to group", BlockMetric.SINGLE.build(context));
    }
    int workers = context.workers().count();
    boolean control = structure.lagged() > 0;
    double coefficients = (double) structure.coefficients() * structure.steps();
    double worth =
        (control ? CONTROL_FLOPS_PER_ENTRY : GENERAL_FLOPS_PER_ENTRY)
            * coefficients
            * context.scenarios();
    double maxFlops =
        Math.min(
            Math.max(ALWAYS_AFFORDABLE_FLOPS, worth / workers),
            context.settings().flopsWithinTimeLimit(MAX_TIME_SHARE));
    double repaid = CONTROL_FACTOR_ENTRIES_PER_ENTRY * coefficients * context.scenarios() / workers;
    double maxEntries =
        control ? Math.max(ALWAYS_AFFORDABLE_ENTRIES, repaid) : Double.POSITIVE_INFINITY;
    double rows = (double) structure.equalities() * structure.steps();
    double column = Math.min(rows, MIN_GROWTH * structure.coefficients() / structure.variables());
    MetricDescription exact =
        !control || rows / workers * column * column < maxFlops
            ? ExactMetric.buildIfAffordable(context, maxEntries, maxFlops)
            : null;
    return exact != null
        ? withReason("its factor fits in memory and costs less than the rounds it saves", exact)
        : withReason(
            "the exact factor would cost more than the rounds it saves, or not fit",
            (control ? MetricBuilder.fastestBlocks() : BlockMetric.CLUSTER).build(context));
  }

  /** The method takes Q's diagonal at each point for L, and reads this only for empty rows. */
  private static MetricDescription unitDiagonal(BuildContext context) {
    context.setUpPrimalStep();
    context
        .workers()
        .defer(
            (workspace, mailbox) ->
                workspace.setMetric(
                    new FactoredMetric(PrimitiveArrays.filledDoubles(workspace.rows().own(), 1))));
    return new MetricDescription("jacobi", 0, false, "there are no equalities to group");
  }

  private static MetricDescription withReason(String reason, MetricDescription built) {
    return new MetricDescription(
        built.name(),
        built.complementLevels(),
        built.nearlyExact(),
        reason + "; " + built.detail());
  }
}
