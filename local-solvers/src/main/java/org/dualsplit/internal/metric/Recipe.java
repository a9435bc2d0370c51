package org.dualsplit.internal.metric;

import java.io.Serializable;
import org.dualsplit.internal.engine.Crew;
import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.part.Traits;
import org.dualsplit.internal.primal.Floor;
import org.dualsplit.internal.primal.Relaxation;

/**
 * A way to choose L ⪰ Q. It finds {@link DualRows} on each worker and leaves a {@link
 * FactoredMetric}.
 */
public interface Recipe {

  /**
   * What a builder has to work with.
   *
   * @param mostEntries the size of the largest factor that a worker should hold
   * @param scenarios how many the metric will serve
   */
  record Site(
      Crew<MetricWorkspace> crew,
      Settings settings,
      Traits traits,
      Floor floor,
      double mostEntries,
      int scenarios) {

    /** Sets up the primal step, and with it Q, for a metric that may cut any column. */
    public void relax() {
      relax((workspace, j) -> Groups.meetsEquality(workspace, j));
    }

    /**
     * Zero weights are regularised. So are those of columns that join blocks of L, unless the
     * method is the paper's.
     */
    void relax(Cut cut) {
      Floor level = floor;
      double most = mostEntries;
      boolean kkt = settings.curvature() == Settings.Curvature.KKT;
      boolean lifts = settings.method() != Settings.Method.PAPER && traits.equalities() > 0;
      if (settings.splitting() == Settings.Splitting.EQUALITIES) {
        crew.defer(
            (workspace, mail) ->
                workspace.problem.relaxation.set(
                    Relaxation.keepingEqualities(
                        workspace.part(), workspace.rows(), level, kkt, most)));
      } else {
        crew.defer(
            (workspace, mail) ->
                workspace.problem.relaxation.set(
                    Relaxation.keepingBounds(
                        workspace.part(), level, j -> lifts && cut.test(workspace, j))));
      }
    }
  }

  /** Tells the variables whose columns join equalities in different blocks of L. */
  @FunctionalInterface
  interface Cut extends Serializable {
    boolean test(MetricWorkspace workspace, int variable);
  }

  /**
   * What was built.
   *
   * @param name the metric as users write it
   * @param spans true where the factor goes on across partitions
   * @param close true where L is near enough to Q for a unit step to suit it
   * @param detail a few words on it for the record of the run
   */
  record Built(String name, boolean spans, boolean close, String detail) implements Serializable {}

  /** Calls {@link Site#relax()} before it reads Q. It refuses with a {@link BadInputException}. */
  Built build(Site site);

  /** For a control problem: the blocks that take the least time over set-up and rounds. */
  static Recipe cheapBlocks() {
    return site ->
        (StepBlocks.suit(site) ? StepBlocks.RECIPE : Grouped.BLOCK_IF_IT_FITS).build(site);
  }

  /** The list of metrics. A new one is a builder, a line here and a constant of the enum. */
  static Recipe of(Settings.Metric metric) {
    return switch (metric) {
      case GLOBAL -> ScaledDiagonal.GLOBAL;
      case JACOBI -> ScaledDiagonal.JACOBI;
      case BECK -> new Beck();
      case EQUILIBRATE_1 -> new Patchwork(new Equilibration(1));
      case EQUILIBRATE_2 -> new Patchwork(new Equilibration(2));
      case TRACE -> new Patchwork(new Trace());
      case CONDITION -> new Patchwork(new Condition());
      case BLOCK -> Grouped.BLOCK;
      case CLUSTER -> Grouped.CLUSTER;
      case EXACT -> new Exact();
      case AUTO -> new Automatic();
    };
  }
}
