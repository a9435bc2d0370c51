package org.dualsplit.internal.prepare.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.dualsplit.internal.problem.table.Table.COEFFICIENTS;
import static org.dualsplit.internal.problem.table.Table.CONSTRAINTS;
import static org.dualsplit.internal.problem.table.Table.CONSTRAINT_SCENARIOS;
import static org.dualsplit.internal.problem.table.Table.CROSS_TERMS;
import static org.dualsplit.internal.problem.table.Table.DYNAMICS;
import static org.dualsplit.internal.problem.table.Table.INPUTS;
import static org.dualsplit.internal.problem.table.Table.STATES;
import static org.dualsplit.internal.problem.table.Table.STATE_SCENARIOS;
import static org.dualsplit.internal.problem.table.Table.VARIABLES;
import static org.dualsplit.internal.problem.table.Table.VARIABLE_SCENARIOS;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.dualsplit.internal.prepare.partition.PartitionedProblem;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.InMemoryTables;
import org.dualsplit.internal.problem.table.InputError;
import org.dualsplit.internal.problem.table.RowBatchSink;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InputErrorsTest {
  private static final double INF = Double.POSITIVE_INFINITY;

  private static InMemoryTables general() {
    return new InMemoryTables(COEFFICIENTS)
        .add(VARIABLES, "x", null, 1, 0, 0, 0, 0, 5)
        .add(VARIABLES, "y", null, 0, 0, 0, 1)
        .add(CONSTRAINTS, "c", null, 1, 2);
  }

  private static InMemoryTables control() {
    return new InMemoryTables().add(STATES, "x").add(INPUTS, "u").add(DYNAMICS, "x", "u", 1);
  }

  /** The errors, which must not depend on the number of workers. */
  private static List<String> faults(TableSource source, int horizon) {
    Set<String> messages = new HashSet<>();
    for (int threads : new int[] {1, 2, 5}) {
      messages.add(
          catchThrowableOfType(
                  BadInputException.class,
                  () -> PartitionedProblem.of(source, null, horizon, threads, 1))
              .getMessage());
    }
    assertThat(messages).hasSize(1);
    return messages.iterator().next().lines().toList();
  }

  @Test
  void listsFaultsOfNamesTogether() {
    InMemoryTables tables =
        general()
            .add(VARIABLES, "x")
            .add(VARIABLES, "")
            .add(CONSTRAINTS, "c")
            .add(COEFFICIENTS, "c", "x", 1)
            .add(COEFFICIENTS, "d", "z", 1)
            .add(COEFFICIENTS, "c", "x", 0)
            .add(COEFFICIENTS, null, "y", 1)
            .add(CROSS_TERMS, "x", "y", 1)
            .add(CROSS_TERMS, "x", "x", 1)
            .flush()
            .add(CROSS_TERMS, "y", "x", 1)
            .add(VARIABLE_SCENARIOS, "s", "x", 1)
            .add(VARIABLE_SCENARIOS, "s", "x", null, 1)
            .add(VARIABLE_SCENARIOS, null, "c");
    assertThat(faults(tables, 1))
        .containsExactly(
            "coefficients, line 2: unknown constraint 'd'",
            "coefficients, line 2: unknown variable 'z'",
            "coefficients, line 3: the coefficient of variable 'x' in constraint 'c' is repeated",
            "coefficients, line 4: the constraint is blank",
            "constraints, line 2: the name 'c' is repeated; it is also in constraints, line 1",
            "cross_terms, line 2: the cross term joins 'x' to itself; give that as its quadratic",
            "cross_terms, line 3: the cross term of 'x' and 'y' is repeated",
            "variable_scenarios, line 2: variable 'x' in scenario 's' is repeated",
            "variable_scenarios, line 3: the scenario is blank",
            "variable_scenarios, line 3: unknown variable 'c'",
            "variables, line 3: the name 'x' is repeated; it is also in variables, line 1",
            "variables, line 4: the name is blank");
  }

  @Test
  void namesARepeatedCoefficientOfALongColumn() {
    InMemoryTables tables = general();
    for (int i = 0; i < 400; i++) {
      tables.add(CONSTRAINTS, "r" + i, null, 0).add(COEFFICIENTS, "r" + i, "x", 1);
    }
    tables
        .add(COEFFICIENTS, "r399", "x", 2)
        .add(Table.COEFFICIENT_SCENARIOS, "s", "r7", "x", 2)
        .add(Table.COEFFICIENT_SCENARIOS, "s", "r7", "x", 3);
    assertThat(faults(tables, 1))
        .containsExactly(
            "coefficient_scenarios, line 2: this scenario's coefficient of variable 'x' in constraint 'r7' is repeated",
            "coefficients, line 401: the coefficient of variable 'x' in constraint 'r399' is repeated");
  }

  @Test
  void listsFaultsOfNumbersTogether() {
    InMemoryTables tables =
        general()
            .add(VARIABLES, "a", null, -1)
            .add(VARIABLES, "b", null, 0, INF)
            .add(VARIABLES, "c", null, 0, 0, 0, 1, null, 0)
            .add(VARIABLES, "d", null, 0, 0, 0, 0, 2.5, 1)
            .add(VARIABLES, "e", null, 0, 0, 0, 0, 1e20)
            .add(CONSTRAINTS, "soft", null, 0, 1, -2)
            .add(COEFFICIENTS, "c", "x", -INF)
            .add(VARIABLE_SCENARIOS, "s", "x", null, INF)
            .add(VARIABLE_SCENARIOS, "s", "y", null, null, -1)
            .add(CONSTRAINT_SCENARIOS, "s", "soft", 3);
    assertThat(String.join("\n", faults(tables, 1)))
        .hasLineCount(9)
        .containsSubsequence(
            "line 1: the coefficient of variable 'x' in constraint 'c' has value -inf",
            "line 1: constraint 'soft' in scenario 's' has lower 3 above upper 1",
            "line 2: constraint 'soft' has penalty -2",
            "line 1: variable 'x' in scenario 's' has an infinite bound on the wrong side",
            "line 3: variable 'a' has quadratic -1",
            "line 4: variable 'b' has linear inf",
            "line 5: variable 'c' has a log cost",
            "line 6: variable 'd' has lower 2.5 above upper 1",
            "line 7: variable 'e' has an infinite bound on the wrong side");
  }

  @Test
  void tellsStatesFromInputs() {
    InMemoryTables tables =
        control()
            .add(INPUTS, "x", null, -1)
            .add(DYNAMICS, "u", "w", 1)
            .add(DYNAMICS, "x", "u", 2)
            .add(STATE_SCENARIOS, "s", "u", 1);
    assertThat(faults(tables, 5))
        .containsExactly(
            "dynamics, line 2: unknown state 'u'",
            "dynamics, line 2: unknown state or input 'w'",
            "dynamics, line 3: the effect of 'u' on state 'x' is repeated",
            "inputs, line 2: input 'x' has weight -1, but a negative one makes the problem"
                + " non-convex",
            "inputs, line 2: the name 'x' is repeated; it is also in states, line 1",
            "state_scenarios, line 1: unknown state 'u'");
  }

  @Test
  void listsOnlyTheFirstTwenty() {
    InMemoryTables tables = general();
    for (int line = 1; line <= 300; line++) {
      tables.add(COEFFICIENTS, "c", line % 2 == 0 ? "z" + line : "x", 1);
      if (line % 7 == 0) {
        tables.flush();
      }
    }
    assertThat(faults(tables, 1))
        .map(fault -> fault.substring(0, fault.indexOf(':')))
        .isEqualTo(IntStream.rangeClosed(2, 21).mapToObj(i -> "coefficients, line " + i).toList());
  }

  @Test
  void refusesWhatIsNotOneWholeProblem() {
    assertThat(faults(new InMemoryTables(), 1).get(0)).contains("holds no problem");
    assertThat(faults(general().add(STATES, "x"), 1).get(0))
        .contains("general problem (variables, constraints, coefficients)", "problem (states)");
    assertThat(faults(new InMemoryTables(CONSTRAINTS).add(COEFFICIENTS, "c", "x", 1), 1))
        .singleElement()
        .asString()
        .startsWith("variables: the table is missing");
  }

  @ParameterizedTest
  @ValueSource(ints = {-1, 0, Formulation.MAX_STEPS + 1})
  void limitsTheHorizon(int horizon) {
    assertThat(faults(control(), horizon).get(0)).contains("horizon", "not " + horizon);
  }

  @Test
  void passesOnTheFaultsAndWarningsOfTheSource() {
    InputError unreadable = new InputError("variables.csv", 1, "no column 'name'");
    InMemoryTables rest =
        new InMemoryTables(VARIABLES).add(CONSTRAINTS, "c").add(COEFFICIENTS, "c", "x", 1);
    assertThat(faults(new SourceWithError(rest, unreadable, true), 1))
        .containsExactly(unreadable.toString());
    InputError odd = new InputError("a.mps", 9, "data after the end");
    assertThat(
            PartitionedProblem.of(new SourceWithError(general(), odd, false), 1, 1)
                .summary()
                .warnings())
        .containsExactly(odd.toString());
  }

  private record SourceWithError(TableSource rows, InputError noise, boolean fatal)
      implements TableSource {
    @Override
    public Set<Table> tables() {
      return rows.tables();
    }

    @Override
    public void read(Table table, int reader, int readers, RowBatchSink sink) {
      rows.read(table, reader, readers, sink);
      Consumer<InputError> report = fatal ? sink::fault : sink::warn;
      report.accept(noise);
    }
  }

  @Test
  void listsFaultsOfSteps() {
    InMemoryTables tables =
        control()
            .add(STATES, "soft", null, 1, 1, 0, 0, 1, 5)
            .add(Table.STEPS, null, "y", 1, 1)
            .add(Table.STEPS, null, "x", null, 1)
            .add(Table.STEPS, null, "x", 1.5, 1)
            .add(Table.STEPS, null, "x", 0, 1)
            .add(Table.STEPS, null, "x", 1, null, null, null, 2)
            .add(Table.STEPS, null, "u", 1, null, null, null, null, 2)
            .add(Table.STEPS, null, "u", 2, null, 3, 1)
            .add(Table.STEPS, "s", "u", 0, 1)
            .add(Table.STEPS, "s", "u", 0, 2)
            .add(Table.STEPS, "s", "soft", 1, null, 2)
            .add(Table.STEPS, null, "x", 2, INF)
            // Neither another column of a step nor a step past the horizon is a fault.
            .add(Table.STEPS, "s", "u", 0, null, 0)
            .add(Table.STEPS, null, "u", 1e12, 1);
    assertThat(faults(tables, 3))
        .containsExactly(
            "steps, line 1: unknown state, input or output 'y'",
            "steps, line 2: the step is blank",
            "steps, line 3: 'x' has step 1.5, but it must be a whole number, 0 or more",
            "steps, line 4: state 'x' at step 0 is before the first step of a state or output,"
                + " which is 1",
            "steps, line 6: input 'u' at step 1 has a disturbance, which only a state can have",
            "steps, line 7: input 'u' at step 2 has lower 3 above upper 1",
            "steps, line 9: input 'u' at step 0 is repeated: an earlier row also gives its"
                + " reference",
            "steps, line 10: state 'soft' at step 1 has lower 2 above upper 1",
            "steps, line 11: 'x' has reference inf, but it must be finite");
  }

  @Test
  void listsFaultsOfRatesAndOutputs() {
    InMemoryTables tables =
        control()
            .add(INPUTS, "v", null, 1, 0, 0, 1, 0, -1)
            .add(INPUTS, "w", null, 1, 0, 0, 1, 0, 0, 2, 1)
            .add(Table.OUTPUTS, "y")
            .add(Table.OUTPUTS, "x")
            .add(Table.OUTPUTS, "z", null, 0, 0, 2, 1)
            .add(DYNAMICS, "x", "y", 1)
            .add(DYNAMICS, "y", "u", 1)
            .add(Table.OUTPUT_TERMS, "y", "z", 1)
            .add(Table.OUTPUT_TERMS, "u", "u", 1)
            .add(Table.OUTPUT_TERMS, "y", "u", 1)
            .add(Table.OUTPUT_TERMS, "y", "u", 2)
            .add(Table.INPUT_SCENARIOS, "s", "y", 1)
            .add(Table.INPUT_SCENARIOS, "s", "u", 1)
            .add(Table.INPUT_SCENARIOS, "s", "u", 2);
    assertThat(faults(tables, 3))
        .containsExactly(
            "dynamics, line 2: unknown state or input 'y'",
            "dynamics, line 3: unknown state 'y'",
            "input_scenarios, line 1: unknown input 'y'",
            "input_scenarios, line 3: input 'u' in scenario 's' is repeated",
            "inputs, line 2: input 'v' has rate_weight -1, but a negative one makes the problem"
                + " non-convex",
            "inputs, line 3: the rate of input 'w' has lower 2 above upper 1",
            "output_terms, line 1: unknown state or input 'z'",
            "output_terms, line 2: unknown output 'u'",
            "output_terms, line 4: the term of 'u' in output 'y' is repeated",
            "outputs, line 2: the name 'x' is repeated; it is also in states, line 1",
            "outputs, line 3: output 'z' has lower 2 above upper 1");
    assertThat(faults(control().add(Table.OUTPUTS, "y"), 3))
        .containsExactly(
            "output_terms: the table is missing; outputs and output_terms go together");
  }

  @Test
  void listsFaultsOfCoefficientScenarios() {
    Table table = Table.COEFFICIENT_SCENARIOS;
    InMemoryTables tables =
        general()
            .add(table, "s", "c", "x", 1)
            .add(table, "t", "c", "x", 1)
            .add(table, "s", "c", "x", 2)
            .add(table, "s", "d", "z", 1)
            .add(table, null, "c", "y", 1)
            .add(table, "t", "c", "y", INF);
    assertThat(faults(tables, 1))
        .containsExactly(
            "coefficient_scenarios, line 3: this scenario's coefficient of variable 'x' in"
                + " constraint 'c' is repeated",
            "coefficient_scenarios, line 4: unknown constraint 'd'",
            "coefficient_scenarios, line 4: unknown variable 'z'",
            "coefficient_scenarios, line 5: the scenario is blank",
            "coefficient_scenarios, line 6: this scenario's coefficient of variable 'y' in"
                + " constraint 'c' has value inf, but it must be finite");
  }
}
