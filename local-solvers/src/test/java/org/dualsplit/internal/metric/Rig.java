package org.dualsplit.internal.metric;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.dualsplit.internal.dual.DualState;
import org.dualsplit.internal.engine.Crew;
import org.dualsplit.internal.engine.Engine;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.engine.ThreadEngine;
import org.dualsplit.internal.engine.Workers;
import org.dualsplit.internal.load.Loader;
import org.dualsplit.internal.model.LoadedProblem;
import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.part.Traits;
import org.dualsplit.internal.primal.DualRows;
import org.ejml.simple.SimpleMatrix;

/** A specimen with a metric set up on real partitions, whose L can be read back densely. */
public final class Rig implements AutoCloseable {
  public final Crew<DualState> crew;
  public final Traits traits;
  public final Recipe.Built built;

  /** The rows with a dual, in worker order. A placeholder for a kept row is all zeros. */
  public final List<Specimen.Row> dualised = new ArrayList<>();

  public final List<Specimen.Row> kept = new ArrayList<>();

  private final Specimen specimen;
  private final Settings settings;
  private final Engine engine = new ThreadEngine(1);
  private final Workers<State> workers;
  private final int[] firstRow;

  private record State(DualState dual) implements Resident {
    @Override
    public long bytes() {
      return 0;
    }
  }

  public Rig(Specimen specimen, Settings settings, Recipe recipe) {
    this.specimen = specimen;
    this.settings = settings;
    try (LoadedProblem problem = Loader.load(engine, specimen.tables, null, specimen.steps)) {
      workers =
          problem
              .partition(settings.partitions())
              .convert((share, mail) -> new State(new DualState(new Part(share, 0))));
    }
    crew = Crew.of(workers).select(State::dual);
    traits = Part.setUp(crew.select(state -> state.problem.part()));
    built =
        DualProblem.setUp(crew.select(state -> state.problem), recipe, settings, traits, 1e7, 1);
    firstRow = new int[crew.count() + 1];
    List<DualProblem> parts = crew.job().report((state, mail) -> state.problem);
    for (int w = 0; w < parts.size(); w++) {
      name(parts.get(w).part().share(), parts.get(w).rows());
      firstRow[w + 1] = dualised.size();
    }
  }

  public static Settings settings(
      Settings.Metric metric,
      Settings.Structure structure,
      Settings.Splitting splitting,
      Settings.Curvature curvature,
      int partitions) {
    return Settings.DEFAULT
        .withMethod(Settings.Method.PAPER, metric)
        .withForm(structure, splitting, curvature)
        .withLayout(Settings.Spread.SUBSYSTEM, partitions);
  }

  private void name(Share share, DualRows dual) {
    Specimen.Row placeholder = new Specimen.Row(new double[specimen.linear.length], 0, 0, 0, 0);
    for (int cell = 0; cell < dual.own(); cell++) {
      int origin = dual.origin()[cell / share.steps()];
      String name =
          origin < 0
              ? share.variables().names().get(-1 - origin)
              : "row " + share.rows().names().get(origin);
      dualised.add(
          origin >= 0 && dual.kept()[origin]
              ? placeholder
              : specimen.rows.get(name + "@" + cell % share.steps()));
    }
    for (int cell = 0; cell < share.rows().own() * share.steps(); cell++) {
      if (dual.kept()[cell / share.steps()]) {
        kept.add(
            specimen.rows.get(
                "row "
                    + share.rows().names().get(cell / share.steps())
                    + "@"
                    + cell % share.steps()));
      }
    }
  }

  /** Q, from the specimen's own matrices. */
  public SimpleMatrix curvature() {
    boolean kkt =
        settings.splitting() == Settings.Splitting.EQUALITIES
            && settings.curvature() == Settings.Curvature.KKT;
    SimpleMatrix a = specimen.matrix(dualised);
    return a.mult(specimen.inverseWithin(kkt ? kept : List.of())).mult(a.transpose());
  }

  /** L⁻¹, as a round applies it. */
  public SimpleMatrix inverseMetric() {
    SimpleMatrix inverse = new SimpleMatrix(dualised.size(), dualised.size());
    for (int column = 0; column < dualised.size(); column++) {
      int unit = column;
      // The thread engine runs tasks in this JVM, so they can find their operands in a map.
      Map<DualState, FactoredMetric.Operands> operands = new IdentityHashMap<>();
      Job<DualState> job =
          crew.job()
              .then(
                  (state, mail) -> {
                    double[] in = new double[state.problem.rows().held()];
                    Arrays.setAll(
                        in,
                        i ->
                            i + firstRow[mail.self()] == unit && unit < firstRow[mail.self() + 1]
                                ? 1
                                : 0);
                    operands.put(
                        state,
                        new FactoredMetric.Operands(
                            state.problem.metric(), in, new double[in.length], 1));
                  });
      FactoredMetric.applyInverse(job.select(operands::get), built.spans());
      inverse.setColumn(column, 0, gather(job, state -> operands.get(state).out()));
    }
    return inverse;
  }

  /** Ends a job by reading a vector over the dualised rows. */
  public double[] gather(Job<DualState> job, Job.Selector<DualState, double[]> vector) {
    return job
        .report((state, mail) -> Arrays.copyOf(vector.of(state), state.problem.rows().own()))
        .stream()
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  @Override
  public void close() {
    workers.close();
    engine.close();
  }
}
