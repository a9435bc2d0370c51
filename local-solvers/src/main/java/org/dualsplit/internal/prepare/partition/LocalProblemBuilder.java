package org.dualsplit.internal.prepare.partition;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongToIntFunction;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.GhostRouting;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.ResultLabels;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.LongIndex;
import org.dualsplit.internal.util.PackedInts;
import org.dualsplit.internal.util.PrimitiveArrays;

/** Builds a partition's local problem from the variables and rows that it received. */
final class LocalProblemBuilder {

  /**
   * The groups of the local order: own items; replicas and their budget rows; ghost rows by owner.
   */
  private static final int OWN = 0;

  private static final int COPIES = 1;
  private static final int GHOSTS = 2;

  private final int parts;
  private final ProblemShard.ProblemDimensions dimensions;
  private final List<EntityBlock.VariableMessage> variableMessages;
  private final List<EntityBlock.RowMessage> rowMessages;
  private final List<SplitVariables.PieceMessage> pieceMessages;
  private final LocalOrdering variables;
  private final LocalOrdering rows;

  static UnfinishedProblem of(Mailbox mailbox) {
    LocalProblemBuilder builder = new LocalProblemBuilder(mailbox);
    LongIndex rowIndex = LongIndex.of(builder.rows.longs(EntityBlock::ids));
    PieceBuilder pieces = builder.pieces(mailbox.self(), rowIndex);
    return new UnfinishedProblem(
        builder.build(rowIndex, pieces),
        pieces,
        builder.variables.longs(EntityBlock::ids),
        builder.dimensions.hasLinearPenalties()
            ? builder.variables.column(Column.LINEAR_PENALTY, 0)
            : null,
        builder.rows.column(Column.LINEAR_PENALTY, 0));
  }

  private LocalProblemBuilder(Mailbox mailbox) {
    parts = mailbox.workers();
    dimensions = mailbox.received(ProblemShard.ProblemDimensions.class).get(0);
    variableMessages = mailbox.received(EntityBlock.VariableMessage.class);
    rowMessages = mailbox.received(EntityBlock.RowMessage.class);
    pieceMessages = mailbox.received(SplitVariables.PieceMessage.class);
    List<EntityBlock> variableBlocks =
        variableMessages.stream().map(EntityBlock.VariableMessage::entities).toList();
    List<EntityBlock> rowBlocks =
        rowMessages.stream().map(EntityBlock.RowMessage::entities).toList();
    int self = mailbox.self();
    variables =
        new LocalOrdering(
            variableBlocks, 2, (m, k) -> variableBlocks.get(m).home()[k] == self ? OWN : COPIES);
    rows =
        new LocalOrdering(
            rowBlocks,
            GHOSTS + parts,
            (m, k) -> {
              int owner = (int) rowBlocks.get(m).home()[k];
              boolean budget = rowMessages.get(m).kind()[k] == LocalRows.BUDGET;
              return owner == self ? OWN : budget ? COPIES : GHOSTS + owner;
            });
    if ((long) dimensions.steps() * Math.max(variables.size(), rows.size())
        > PrimitiveArrays.MAX_LENGTH) {
      throw new BadInputException(
          "a partition has more than 2^31 values over the horizon; use more partitions");
    }
  }

  /** The terms of a state's row are signed and lagged as in {@link ControlMatrices}. */
  private PieceBuilder pieces(int self, LongIndex rowIndex) {
    byte[] roles = pieceMessages.isEmpty() ? new byte[0] : rows.roles();
    return new PieceBuilder(
        self,
        parts,
        visitor -> {
          for (SplitVariables.PieceMessage message : pieceMessages) {
            KeyedSparseMatrix terms = message.byRow().values();
            for (int k = 0; k < terms.lines(); k++) {
              int row = rowIndex.find(message.rowIds()[k]);
              boolean isDynamics = roles[row] == VariableRole.STATE.ordinal();
              for (int e = terms.from(k); e < terms.to(k); e++) {
                int key = terms.index()[e];
                double value = terms.values()[0][e];
                visitor.visit(
                    message.home()[key],
                    terms.key(e),
                    isDynamics && message.isState()[key],
                    row,
                    isDynamics ? -value : value);
              }
            }
          }
        });
  }

  /** Adds the scenarios' changes to the coefficients that came by row. */
  private ScenarioOverrides withPieceChanges(
      ScenarioOverrides overrides, LongIndex rowIndex, PieceBuilder pieces) {
    if (pieceMessages.stream().allMatch(message -> message.byRow().changes().entries() == 0)) {
      return overrides;
    }
    LongToIntFunction lines =
        pieces.linesOfChanges(LongIndex.of(variables.longs(EntityBlock::ids))::find);
    return overrides.plusCoefficients(
        visitor -> {
          for (SplitVariables.PieceMessage message : pieceMessages) {
            KeyedSparseMatrix changes = message.byRow().changes();
            for (int k = 0; k < changes.lines(); k++) {
              for (int e = changes.from(k); e < changes.to(k); e++) {
                if (!Double.isNaN(changes.values()[0][e])) {
                  visitor.visit(
                      (int) changes.values()[1][e],
                      rowIndex.find(message.rowIds()[k]),
                      lines.applyAsInt(changes.key(e)),
                      changes.values()[0][e]);
                }
              }
            }
          }
        });
  }

  private LocalProblem build(LongIndex rowIndex, PieceBuilder pieces) {
    boolean control = dimensions.control();
    SparseMatrix coefficients =
        variables.matrix(
            variableMessages.stream().map(EntityBlock.VariableMessage::coefficients).toList(),
            rowIndex);
    LocalVariables localVariables = variables();
    SparseMatrix none = SparseMatrix.empty(variables.size());
    List<KeyedSparseMatrix> cross =
        variableMessages.stream().map(EntityBlock.VariableMessage::cross).toList();
    boolean separable = cross.stream().allMatch(terms -> terms.entries() == 0);
    int[] rowOf = control ? rowIndex.find(variables.longs(EntityBlock::ids)) : new int[0];
    ControlMatrices matrices =
        control ? new ControlMatrices(coefficients, localVariables, rowOf, rows.roles()) : null;
    return new LocalProblem(
        dimensions.steps(),
        localVariables,
        rows(rowOf),
        matrices == null ? coefficients : matrices.current(),
        matrices == null ? none : matrices.lagged(),
        separable ? none : variables.matrix(cross, LongIndex.of(variables.longs(EntityBlock::ids))),
        routes(),
        withPieceChanges(
            new ScenarioDataBuilder(
                    dimensions, variables, rows, localVariables, rowOf, rows.start(GHOSTS))
                .overrides(variableMessages, rowIndex),
            rowIndex,
            pieces),
        new WarmStartBuilder(dimensions, variables, rows, localVariables, rowOf)
            .starts(rows.start(COPIES)),
        new ResultLabels(
            variables.userColumns(),
            rows.userColumns(),
            null,
            repairCosts(false),
            repairCosts(true)));
  }

  /**
   * By default every constraint, state and output can be loosened. A control problem's rows are its
   * dynamics, which cannot.
   */
  private double[] repairCosts(boolean ofRows) {
    if (dimensions.repairCosts() == ProblemShard.RepairCosts.NOT_NEEDED
        || (ofRows && dimensions.control())) {
      return new double[0];
    }
    LocalOrdering lines = ofRows ? rows : variables;
    double[] costs = lines.column(Column.REPAIR_COST, Double.NaN);
    if (dimensions.repairCosts() == ProblemShard.RepairCosts.DEFAULT) {
      byte[] roles = lines.roles();
      Arrays.setAll(
          costs, line -> ofRows || VariableRole.of(roles[line]).firstStep() == 1 ? 1 : Double.NaN);
    }
    return Arrays.copyOf(costs, lines.start(COPIES));
  }

  private LocalVariables variables() {
    double[] quadratic =
        variables.column(dimensions.control() ? Column.WEIGHT : Column.QUADRATIC, 0);
    double[] log = variables.column(Column.LOG, 0);
    double[] lower = variables.column(Column.LOWER, Double.NEGATIVE_INFINITY);
    for (int j = 0; j < lower.length; j++) {
      lower[j] = log[j] > 0 ? Math.max(0, lower[j]) : lower[j];
    }

    return new LocalVariables(
        variables.start(COPIES),
        variables.names(),
        variables.longs(EntityBlock::subsystem),
        quadratic,
        variables.column(Column.TERMINAL_WEIGHT, quadratic),
        variables.column(Column.REFERENCE, 0),
        variables.column(Column.LINEAR, 0),
        variables.column(Column.CONSTANT, 0),
        log,
        lower,
        variables.column(Column.UPPER, Double.POSITIVE_INFINITY),
        variables.column(Column.PENALTY, 0),
        variables.column(Column.INITIAL, 0),
        variables.roles());
  }

  private LocalRows rows(int[] rowOf) {
    int[] defined = new int[dimensions.control() ? rows.start(COPIES) : 0];
    for (int j = 0; j < rowOf.length && j < variables.start(COPIES); j++) {
      if (rowOf[j] >= 0) {
        defined[rowOf[j]] = j;
      }
    }
    byte[] kind = new byte[rows.size()];
    boolean[] equality = new boolean[rows.size()];
    for (int m = 0; m < rowMessages.size(); m++) {
      for (int k = 0; k < rows.position[m].length; k++) {
        kind[rows.position[m][k]] = rowMessages.get(m).kind()[k];
        equality[rows.position[m][k]] = rowMessages.get(m).equality()[k];
      }
    }
    return new LocalRows(
        rows.start(COPIES),
        rows.start(GHOSTS),
        rows.names(),
        rows.longs(EntityBlock::subsystem),
        kind,
        equality,
        rows.column(Column.LOWER, Double.NEGATIVE_INFINITY),
        rows.column(Column.UPPER, Double.POSITIVE_INFINITY),
        rows.column(Column.PENALTY, 0),
        defined);
  }

  /**
   * An owner and a receiver order rows alike, so ascending exports match the receiver's ghost rows.
   */
  private GhostRouting routes() {
    IntArrayList[] lists = new IntArrayList[parts];
    Arrays.setAll(lists, part -> new IntArrayList());
    for (int m = 0; m < rowMessages.size(); m++) {
      for (long pair : rowMessages.get(m).holders().pairs()) {
        lists[PackedInts.low(pair)].add(rows.position[m][PackedInts.high(pair)]);
      }
    }
    int[][] exports = new int[parts][];
    for (int part = 0; part < parts; part++) {
      exports[part] = lists[part].toIntArray();
      Arrays.sort(exports[part]);
    }
    int[] ghostStart = new int[parts + 1];
    Arrays.setAll(ghostStart, part -> rows.start(GHOSTS + part));
    return new GhostRouting(exports, ghostStart);
  }
}
