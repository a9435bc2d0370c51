package org.dualsplit.internal.prepare.partition;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.InMemoryTables;
import org.dualsplit.internal.problem.table.Table;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The subsystems and kinds of row that the partitioner finds, and the quality of its cuts. */
class SubsystemStructureTest {
  private static InMemoryTables matching(int users, int items, boolean named) {
    InMemoryTables tables = new InMemoryTables();
    for (int item = 0; item < items; item++) {
      tables.add(Table.CONSTRAINTS, "item" + item, null, null, 5);
    }
    for (int user = 0; user < users; user++) {
      tables.add(Table.CONSTRAINTS, "user" + user, null, null, 1);
      for (int choice = 0; choice < 3; choice++) {
        String x = "x" + choice + "_" + user;
        tables.add(Table.VARIABLES, x, named ? "u" + user : null, 1, -1, 0, 0, 0);
        tables.add(Table.COEFFICIENTS, "user" + user, x, 1);
        tables.add(Table.COEFFICIENTS, "item" + (user + choice) % items, x, 1);
      }
    }
    return tables;
  }

  /** One state a node, each driven by an input of its own and by its neighbours on a grid. */
  private static InMemoryTables grid(int width, int height, boolean named, IntPredicate stiff) {
    InMemoryTables tables = new InMemoryTables();
    int size = width * height;
    // Names are scrambled, so that their order gives nothing away.
    IntFunction<String> name = node -> Integer.toString(node * 7919 % size);
    for (int node = 0; node < size; node++) {
      String x = "x" + name.apply(node);
      String subsystem = named ? x : null;
      tables.add(Table.STATES, x, subsystem, stiff.test(node) ? 1e-4 : 1);
      tables.add(Table.INPUTS, "u" + name.apply(node), subsystem, 1);
      tables.add(Table.DYNAMICS, x, "u" + name.apply(node), 1);
      for (int other : new int[] {node % width == 0 ? -1 : node - 1, node - width}) {
        if (other >= 0) {
          tables.add(Table.DYNAMICS, x, "x" + name.apply(other), 0.1);
          tables.add(Table.DYNAMICS, "x" + name.apply(other), x, 0.1);
        }
      }
    }
    return tables;
  }

  private static void assertBalanced(PartitionedProblem shares) {
    double fair = (double) shares.summary().variables() / shares.parts().size();
    assertThat(shares.parts())
        .allSatisfy(problem -> assertThat(problem.variables().home() / fair).isBetween(0.85, 1.12));
  }

  private static int replicas(PartitionedProblem shares) {
    return shares.parts().stream()
        .mapToInt(s -> s.variables().count() - s.variables().home())
        .sum();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void usersAreBudgetsAndItemsAreSummed(boolean named) {
    PartitionedProblem shares = PartitionedProblem.of(matching(1000, 40, named), 1, 4);
    assertThat(shares.subsystems().values()).hasSize(1000).allMatch(user -> user.size() == 3);
    assertThat(shares.rows(LocalRows.BUDGET)).hasSize(1000).allMatch(row -> row.startsWith("user"));
    assertThat(shares.rows(LocalRows.SUMMED)).hasSize(40);
    assertThat(replicas(shares)).isZero();
    assertThat(shares.parts()).allMatch(problem -> problem.rows().own() > 250);
    assertBalanced(shares);
  }

  @Test
  void theLongestOfOverlappingRowsIsTheBudget() {
    InMemoryTables tables = matching(2, 3, true).add(Table.CONSTRAINTS, "pair", null, null, 1);
    tables.add(Table.COEFFICIENTS, "pair", "x0_0", 1).add(Table.COEFFICIENTS, "pair", "x1_0", 1);
    assertThat(PartitionedProblem.of(tables, 1, 1).rows(LocalRows.BUDGET))
        .containsExactly("user0", "user1");
  }

  @Test
  void aRowOverAllVariablesIsSummedAndMakesNoBlock() {
    InMemoryTables tables = new InMemoryTables().add(Table.CONSTRAINTS, "cap", null, 1, 1);
    for (int j = 0; j < 500; j++) {
      tables.add(Table.VARIABLES, "x" + j).add(Table.COEFFICIENTS, "cap", "x" + j, 1);
    }
    PartitionedProblem shares = PartitionedProblem.of(tables, 1, 5);
    assertThat(shares.rows(LocalRows.SUMMED)).containsExactly("cap");
    assertBalanced(shares);
  }

  @Test
  void aSmallSystemIsOneSubsystem() {
    assertThat(PartitionedProblem.of(grid(4, 5, false, node -> false), 5, 2).subsystems())
        .hasSize(1);
  }

  @Test
  void aLargeSystemIsCutIntoBlocksThatKeepTheirInputs() {
    PartitionedProblem shares = PartitionedProblem.of(grid(30, 30, false, node -> false), 5, 2);
    assertThat(shares.subsystems().size()).isBetween(900 / 30, 900 / 15);
    for (List<String> block : shares.subsystems().values()) {
      List<String> states = block.subList(0, block.size() / 2);
      assertThat(states).hasSizeLessThanOrEqualTo(30);
      assertThat(block).containsAll(states.stream().map(x -> x.replace('x', 'u')).toList());
    }
  }

  @Test
  void aChainOfDenseBlocksIsCutBetweenThem() {
    int size = 18;
    Random random = new Random(1);
    InMemoryTables tables = new InMemoryTables(Table.INPUTS);
    for (int i = 0; i < 10 * size; i++) {
      tables.add(Table.STATES, i % size + "_" + i / size);
      for (int j = 0; j < 10 * size; j++) {
        if (Math.abs(i / size - j / size) <= 1) {
          tables.add(
              Table.DYNAMICS,
              i % size + "_" + i / size,
              j % size + "_" + j / size,
              random.nextGaussian());
        }
      }
    }
    assertThat(PartitionedProblem.of(tables, 2, 1).subsystems().values())
        .hasSize(10)
        .allMatch(block -> block.stream().map(x -> x.split("_")[1]).distinct().count() == 1);
  }

  /** {@code straight} is the length of the best cut by straight lines. */
  @ParameterizedTest
  @CsvSource({"2, 40", "3, 67", "4, 80", "8, 160", "12, 200"})
  void cutsAGridAboutAsWellAsStraightLines(int parts, int straight) {
    PartitionedProblem shares = PartitionedProblem.of(grid(40, 40, true, node -> false), 2, parts);
    assertBalanced(shares);
    // A cut edge makes a replica of a state and its input on each side.
    assertThat(replicas(shares)).isLessThanOrEqualTo((int) (1.2 * 4 * straight));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 5, 8})
  void noCutCrossesAStiffColumn(int parts) {
    Random random = new Random(parts);
    PartitionedProblem shares =
        PartitionedProblem.of(grid(40, 40, true, node -> random.nextInt(16) == 0), 2, parts);
    assertBalanced(shares);
    for (LocalProblem problem : shares.parts()) {
      LocalVariables variables = problem.variables();
      assertThat(Arrays.copyOfRange(variables.quadratic(), variables.home(), variables.count()))
          .containsOnly(1);
    }
  }

  @Test
  void coupledSubsystemsStandClose() {
    LocalProblem problem = PartitionedProblem.of(grid(4, 300, true, node -> false), 2, 1).whole();
    for (int j = 0; j < problem.variables().count(); j++) {
      SparseMatrix matrix =
          problem.variables().role(j) == VariableRole.STATE ? problem.lagged() : problem.current();
      int first = matrix.index()[matrix.start()[j]];
      assertThat(matrix.index()[matrix.start()[j + 1] - 1] - first).isLessThan(32);
    }
  }
}
