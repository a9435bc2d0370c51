package org.dualsplit.internal.bench;

import com.google.ortools.linearsolver.MPConstraintProto;
import com.google.ortools.linearsolver.MPModelProto;
import com.google.ortools.linearsolver.MPModelRequest;
import com.google.ortools.linearsolver.MPQuadraticObjective;
import com.google.ortools.linearsolver.MPSolutionResponse;
import com.google.ortools.linearsolver.MPSolver;
import com.google.ortools.linearsolver.MPVariableProto;
import com.google.ortools.pdlp.SolveLog;
import com.google.protobuf.InvalidProtocolBufferException;
import java.util.Arrays;
import org.dualsplit.internal.app.check.PointErrors;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.PrimalDualPoint;

/** One scenario as a model for OR-Tools' PDLP. */
final class PdlpModel {
  static {
    com.google.ortools.Loader.loadNativeLibraries();
  }

  /**
   * The result of one PDLP run.
   *
   * @param seconds its own timing, with its scaling, but without passing the model to it
   * @param error by the rules of {@code check}: the smaller for its point and for the Lagrangian's
   *     minimiser at its prices
   */
  record PdlpRun(double seconds, int iterations, double error) {}

  private final LocalProblem problem;
  private final FlatQuadraticProgram flat;
  private final int scenario;
  private final double objectiveScale;
  private final MPModelProto model;

  PdlpModel(UnpartitionedProblem whole, int scenario, double objectiveScale) {
    problem = whole.problem();
    this.scenario = scenario;
    this.objectiveScale = objectiveScale;
    flat = whole.flat(scenario);
    MPModelProto.Builder builder = MPModelProto.newBuilder();
    MPQuadraticObjective.Builder squares = builder.getQuadraticObjectiveBuilder();
    for (int j = 0; j < flat.variables(); j++) {
      builder.addVariable(
          MPVariableProto.newBuilder()
              .setLowerBound(flat.lower()[j])
              .setUpperBound(flat.upper()[j])
              .setObjectiveCoefficient(objectiveScale * flat.linear()[j]));
      squares
          .addQvar1Index(j)
          .addQvar2Index(j)
          .addCoefficient(objectiveScale * flat.quadratic()[j] / 2);
    }
    SparseMatrix matrix = flat.matrix();
    for (int i = 0; i < flat.rows(); i++) {
      MPConstraintProto.Builder row = MPConstraintProto.newBuilder();
      for (int e = matrix.start()[i]; e < matrix.start()[i + 1]; e++) {
        row.addVarIndex(matrix.index()[e]).addCoefficient(matrix.value()[e]);
      }
      builder.addConstraint(
          row.setLowerBound(flat.rowLower()[i]).setUpperBound(flat.rowUpper()[i]));
    }
    model = builder.build();
  }

  /** {@code parameters} is a PrimalDualHybridGradientParams in protobuf's text format. */
  PdlpRun solve(String parameters, double tolerance) {
    MPSolutionResponse response =
        MPSolver.solveWithProto(
            MPModelRequest.newBuilder()
                .setModel(model)
                .setSolverType(MPModelRequest.SolverType.PDLP_LINEAR_PROGRAMMING)
                .setSolverSpecificParameters(parameters)
                .build());
    if (response.getVariableValueCount() != model.getVariableCount()) {
      throw new IllegalStateException(
          "PDLP gave no point: " + response.getStatus() + " " + response.getStatusStr());
    }
    PrimalDualPoint point =
        new PrimalDualPoint(
            response.getVariableValueList().stream().mapToDouble(value -> value).toArray(),
            response.getDualValueList().stream()
                .mapToDouble(dual -> dual / objectiveScale)
                .toArray());
    try {
      SolveLog log = SolveLog.parseFrom(response.getSolverSpecificInfo());
      return new PdlpRun(
          log.getSolveTimeSec(),
          log.getIterationCount(),
          Math.min(error(point, tolerance), error(lagrangianMinimiser(point.prices()), tolerance)));
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException("PDLP's log is unreadable", e);
    }
  }

  private double error(PrimalDualPoint point, double tolerance) {
    return PointErrors.of(problem, scenario, point, tolerance).error();
  }

  /** The Lagrangian's minimiser, which is the point that DualSplit would give for these prices. */
  private PrimalDualPoint lagrangianMinimiser(double[] prices) {
    double[] x = flat.transposeTimes(prices);
    Arrays.setAll(x, j -> flat.bounded(j, (x[j] - flat.linear()[j]) / flat.quadratic()[j], 1));
    return new PrimalDualPoint(x, prices);
  }
}
