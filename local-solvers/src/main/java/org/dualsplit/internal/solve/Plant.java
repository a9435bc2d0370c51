package org.dualsplit.internal.solve;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.driver.SessionWorker;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.method.HaloExchange;
import org.dualsplit.internal.method.ReplicaValues;
import org.dualsplit.internal.problem.Forecast;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.LoopSummary;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.problem.ScenarioOverrides.Field;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableField;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * One worker's part of the system that is steered: each scenario's states and last plan, and the
 * trajectory that is not yet stored.
 */
final class Plant implements Serializable {
  private static final long serialVersionUID = 1;

  private final LocalProblem problem;
  private final LocalVariables variables;
  private final List<String> scenarios;
  private final int horizon;

  /** By scenario and variable: the states now, and the inputs that were last applied. */
  private final double[][] now;

  private final Map<Integer, PrimalDualPoint> plans = new HashMap<>();
  private final List<RowBatch> unstored = new ArrayList<>();
  private final int[] shown;
  private ScenarioOverrides window;
  private final HaloExchange halo;

  /** By row and then scenario. */
  private double[] sums = new double[0];

  Plant(LocalProblem problem, List<String> scenarios) {
    this.problem = problem;
    this.scenarios = scenarios;
    variables = problem.variables();
    horizon = problem.steps();
    halo = new HaloExchange(problem.routes());
    window = problem.overrides();
    now = new double[scenarios.size()][];
    Arrays.setAll(
        now,
        scenario -> problem.overrides().byStep(variables.initial(), Field.INITIAL, scenario, 1));
    shown =
        Stream.of(VariableRole.OUTPUT, VariableRole.STATE, VariableRole.INPUT)
            .flatMap(
                role ->
                    IntStream.range(0, variables.home())
                        .filter(j -> variables.role(j) == role)
                        .mapToObj(j -> Map.entry(j, point(j, 0, 0, 0)))
                        .sorted(Map.Entry.comparingByValue(LoopSummary.PathPoint.ORDER))
                        .limit(LoopSummary.PATHS_PER_ROLE))
            .mapToInt(Map.Entry::getKey)
            .toArray();
  }

  private LoopSummary.PathPoint point(int j, double lower, double upper, double reference) {
    int interest =
        (Double.isFinite(variables.lower()[j]) || Double.isFinite(variables.upper()[j]) ? 1 : 0)
            + (variables.quadratic()[j] > 0 ? 1 : 0);
    return new LoopSummary.PathPoint(
        variables.names().get(j), variables.role(j), interest, now[0][j], lower, upper, reference);
  }

  void sendStates(Mailbox mailbox) {
    ReplicaValues.send(problem, now, 1, mailbox);
  }

  void receiveStates(Mailbox mailbox) {
    ReplicaValues.receive(problem, now, 1, mailbox);
  }

  /**
   * Gives the solver the horizon that starts at a step. {@code ages} are the steps since each
   * scenario's last plan.
   */
  void prepare(SessionWorker worker, int step, int[] ages) {
    window =
        problem
            .overrides()
            .at(step, horizon)
            .plus(
                out -> {
                  for (int scenario = 0; scenario < now.length; scenario++) {
                    for (int j = 0; j < variables.count(); j++) {
                      if (isRemembered(j)) {
                        out.visit(scenario, Field.INITIAL.ordinal(), j, now[scenario][j]);
                      }
                    }
                  }
                },
                out -> {});
    Map<Integer, PrimalDualPoint> starts = new HashMap<>();
    plans.forEach(
        (scenario, plan) ->
            starts.put(
                scenario,
                new PrimalDualPoint(
                    shifted(plan.values(), ages[scenario]),
                    shifted(plan.prices(), ages[scenario]))));
    worker.replace(window, starts);
  }

  private boolean isRemembered(int j) {
    return variables.role(j) == VariableRole.STATE || variables.role(j) == VariableRole.INPUT;
  }

  private double[] shifted(double[] vector, int age) {
    double[] moved = new double[vector.length];
    int shift = Math.min(age, horizon - 1);
    Arrays.setAll(
        moved, cell -> cell % horizon + shift < horizon ? vector[cell + shift] : Double.NaN);
    PrimalDualPoint.extendToHorizon(moved, horizon);
    return moved;
  }

  void keepPlans(List<LocalSolution> answers, BitSet usable) {
    answers.stream()
        .filter(answer -> usable.get(answer.scenario()))
        .forEach(answer -> plans.put(answer.scenario(), answer.point()));
  }

  /**
   * Applies each plan's inputs for its age, or past its end its last. With no plan yet, an input
   * stays as it was, within its bounds.
   */
  void applyInputs(int[] ages, Mailbox mailbox) {
    for (int scenario = 0; scenario < now.length; scenario++) {
      PrimalDualPoint plan = plans.get(scenario);
      double[] lower =
          plan == null
              ? window.byStep(variables.lower(), Field.LOWER, scenario, horizon)
              : new double[0];
      double[] upper =
          plan == null ? window.byStep(variables.upper(), Field.UPPER, scenario, horizon) : lower;
      for (int j = 0; j < variables.home(); j++) {
        if (variables.role(j) == VariableRole.INPUT) {
          now[scenario][j] =
              plan == null
                  ? Math.max(lower[j * horizon], Math.min(upper[j * horizon], now[scenario][j]))
                  : plan.values()[j * horizon + Math.min(ages[scenario], horizon - 1)];
        }
      }
    }
    sendSums(problem.lagged(), mailbox);
  }

  /** A state's row is state − Σ value·source = disturbance. */
  void moveStates(int step, Mailbox mailbox) {
    halo.addPartials(PieceTerm.SIGNED, sums, now.length, mailbox);
    Forecast forecast = Objects.requireNonNull(problem.overrides().forecast());
    for (int scenario = 0; scenario < now.length; scenario++) {
      double[] disturbance = forecast.disturbances(scenario, step, problem.rows().count());
      int lane = scenario;
      define(VariableRole.STATE, scenario, row -> disturbance[row] - sums[row * now.length + lane]);
    }
    sendSums(problem.current(), mailbox);
  }

  /**
   * Works out the outputs, notes the step's rows, and returns the first scenario's shown values.
   */
  List<LoopSummary.PathPoint> record(int step, Mailbox mailbox) {
    halo.addPartials(PieceTerm.SIGNED, sums, now.length, mailbox);
    List<TableField> fields = new ArrayList<>(TableField.of(Table.TRAJECTORY.columns()));
    problem
        .labels()
        .ofVariables()
        .keySet()
        .forEach(title -> fields.add(TableField.ofUser(title, "")));
    RowBatchBuilder rows =
        new RowBatchBuilder(Table.TRAJECTORY, fields, Table.TRAJECTORY.fileName(), unstored::add);
    for (int scenario = 0; scenario < now.length; scenario++) {
      int lane = scenario;
      define(VariableRole.OUTPUT, scenario, row -> sums[row * now.length + lane]);
      for (int j = 0; j < variables.home(); j++) {
        if (isRemembered(j) || variables.role(j) == VariableRole.OUTPUT) {
          rows.row(j + 1L)
              .set(Column.SCENARIO, scenarios.get(scenario))
              .set(Column.NAME, variables.names().get(j))
              .set(Column.STEP, step + variables.role(j).firstStep())
              .set(Column.VALUE, now[scenario][j] + 0.0);
          for (int f = Table.TRAJECTORY.columns().size(); f < fields.size(); f++) {
            rows.set(f, problem.labels().cell(fields.get(f).title(), false, j));
          }
        }
      }
    }
    rows.flush();
    double[] lower = window.byStep(variables.lower(), Field.LOWER, 0, horizon);
    double[] upper = window.byStep(variables.upper(), Field.UPPER, 0, horizon);
    double[] reference = window.byStep(variables.reference(), Field.REFERENCE, 0, horizon);
    return Arrays.stream(shown)
        .mapToObj(
            j ->
                point(
                    j,
                    lower[j * horizon],
                    upper[j * horizon],
                    variables.quadratic()[j] > 0 ? reference[j * horizon] : Double.NaN))
        .toList();
  }

  private void define(VariableRole role, int scenario, IntToDoubleFunction ofRow) {
    for (int row = 0; row < problem.rows().own(); row++) {
      if (problem.roleOfRow(row) == role) {
        now[scenario][problem.rows().defined()[row]] = ofRow.applyAsDouble(row);
      }
    }
  }

  /**
   * Sums each row over the home inputs, and over the home states with these coefficients. Ghosts'
   * sums go to their owners.
   */
  private void sendSums(SparseMatrix ofStates, Mailbox mailbox) {
    sums = new double[problem.rows().count() * now.length];
    for (int j = 0; j < variables.home(); j++) {
      SparseMatrix columns = variables.role(j) == VariableRole.STATE ? ofStates : problem.current();
      for (int e = columns.start()[j]; isRemembered(j) && e < columns.start()[j + 1]; e++) {
        for (int scenario = 0; scenario < now.length; scenario++) {
          sums[columns.index()[e] * now.length + scenario] += columns.value()[e] * now[scenario][j];
        }
      }
    }
    halo.sendPartials(sums, now.length, mailbox);
  }

  List<RowBatch> unstored() {
    return unstored;
  }

  /**
   * What a checkpoint holds: each scenario's plan under its number, and then its states as the
   * first step of another.
   */
  Map<Integer, PrimalDualPoint> points() {
    Map<Integer, PrimalDualPoint> points = new TreeMap<>(plans);
    for (int scenario = 0; scenario < now.length; scenario++) {
      double[] values = PrimitiveArrays.filledDoubles(variables.count() * horizon, Double.NaN);
      for (int j = 0; j < variables.home(); j++) {
        values[j * horizon] = now[scenario][j];
      }
      points.put(
          now.length + scenario,
          new PrimalDualPoint(values, new double[problem.rows().own() * horizon]));
    }
    return points;
  }

  void restore(Map<Integer, PrimalDualPoint> points) {
    points.forEach(
        (number, point) -> {
          if (number < now.length) {
            plans.put(number, point);
          } else {
            Arrays.setAll(now[number - now.length], j -> point.values()[j * horizon]);
          }
        });
  }
}
