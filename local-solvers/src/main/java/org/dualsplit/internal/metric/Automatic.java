package org.dualsplit.internal.metric;

import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.packed.PrimitiveArrays;
import org.dualsplit.internal.part.Traits;

/** The largest groups whose factor is worth its cost. */
final class Automatic implements Recipe {
  /**
   * What the rounds that an exact factor saves are worth, in flops of factoring for each
   * coefficient and scenario. A short horizon keeps a control problem's Q well conditioned, so it
   * saves fewer.
   */
  private static final double CONTROL_FLOPS_AN_ENTRY = 600;

  /** The same for a general problem, whose Q may be far worse conditioned. */
  private static final double GENERAL_FLOPS_AN_ENTRY = 20_000;

  /** A factor that takes a fraction of a second is always made. */
  private static final double ALWAYS_AFFORDABLE_FLOPS = 2e9;

  /** A factor's columns are seldom shorter than this many of A's, so ordering can be skipped. */
  private static final double LEAST_GROWTH = 6;

  @Override
  public Built build(Site site) {
    Traits traits = site.traits();
    if (traits.equalities() == 0 && site.settings().method() != Settings.Method.PAPER) {
      return unitDiagonal(site);
    }
    if (traits.equalities() == 0) {
      return because("there are no equalities to group", Grouped.SINGLE.build(site));
    }
    int workers = site.crew().count();
    boolean control = traits.lagged() > 0;
    double coefficients = (double) traits.coefficients() * traits.steps();
    double worth =
        (control ? CONTROL_FLOPS_AN_ENTRY : GENERAL_FLOPS_AN_ENTRY)
            * coefficients
            * site.scenarios();
    double mostFlops = Math.max(ALWAYS_AFFORDABLE_FLOPS, worth / workers);
    double rows = (double) traits.equalities() * traits.steps();
    double column = Math.min(rows, LEAST_GROWTH * traits.coefficients() / traits.variables());
    Built exact =
        !control || rows / workers * column * column < mostFlops
            ? Exact.within(site, mostFlops)
            : null;
    return exact != null
        ? because("its factor fits in memory and costs less than the rounds it saves", exact)
        : because(
            "the exact factor would cost more than the rounds it saves, or not fit",
            (control ? Recipe.cheapBlocks() : Grouped.CLUSTER).build(site));
  }

  /** The method takes Q's diagonal at each point for L, and reads this only for empty rows. */
  private static Built unitDiagonal(Site site) {
    site.relax();
    site.crew()
        .defer(
            (workspace, mail) ->
                workspace.setMetric(
                    new FactoredMetric(
                        PrimitiveArrays.filledDoubles(workspace.rows().own(), 1), null)));
    return new Built("jacobi", false, false, "there are no equalities to group");
  }

  private static Built because(String reason, Built built) {
    return new Built(built.name(), built.spans(), built.close(), reason + "; " + built.detail());
  }
}
