package org.dualsplit.internal.metric;

import java.util.UUID;
import org.dualsplit.internal.engine.Crew;
import org.dualsplit.internal.engine.Holder;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.part.Traits;
import org.dualsplit.internal.primal.DualRows;
import org.dualsplit.internal.primal.Floor;
import org.dualsplit.internal.primal.Relaxation;

/**
 * One worker's part of the dual problem (5): the rows that have a dual, the primal step that
 * answers them, and the metric L. It is fixed after set-up, and serves every round and scenario.
 */
public final class DualProblem implements Resident {
  private static final long serialVersionUID = 1;

  /** Set on workers of one JVM that each hold the whole problem, and so can share one factor. */
  public final Holder<UUID> sharedFactorKey = new Holder<>();

  final Holder<Relaxation> relaxation = new Holder<>();
  final Holder<FactoredMetric> metric = new Holder<>();
  private final Holder<DualRows> rows = new Holder<>();
  private final Holder<MetricWorkspace> workspace = new Holder<>();
  private final Part part;

  public DualProblem(Part part) {
    this.part = part;
  }

  /**
   * Chooses the dual rows by the splitting, and has a builder make the primal step and the metric.
   *
   * @param mostEntries the size of the largest factor that a worker should hold
   * @param scenarios how many the metric will serve
   */
  public static Recipe.Built setUp(
      Crew<DualProblem> crew,
      Recipe recipe,
      Settings settings,
      Traits traits,
      double mostEntries,
      int scenarios) {
    boolean keepsEqualities = settings.splitting() == Settings.Splitting.EQUALITIES;
    crew.defer((problem, mail) -> problem.begin(keepsEqualities));
    Floor floor = Floor.of(crew.job().select(DualProblem::part));
    Recipe.Built built =
        recipe.build(
            new Recipe.Site(
                crew.select(problem -> problem.workspace.get()),
                settings,
                traits,
                floor,
                mostEntries,
                scenarios));
    crew.defer((problem, mail) -> problem.workspace.clear());
    return built;
  }

  private void begin(boolean keepsEqualities) {
    metric.clear();
    rows.set(keepsEqualities ? DualRows.keepingEqualities(part) : DualRows.keepingBounds(part));
    workspace.set(new MetricWorkspace(this));
  }

  public Part part() {
    return part;
  }

  public DualRows rows() {
    return rows.get();
  }

  public Relaxation relaxation() {
    return relaxation.get();
  }

  public FactoredMetric metric() {
    return metric.get();
  }

  @Override
  public long bytes() {
    return rows.bytes() + relaxation.bytes() + metric.bytes();
  }
}
