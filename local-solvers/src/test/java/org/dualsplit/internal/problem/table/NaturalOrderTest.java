package org.dualsplit.internal.problem.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class NaturalOrderTest {
  private static final Pattern TOKEN = Pattern.compile("[0-9]+|.");

  /** The order by its definition: token by token, and as plain text in a tie. */
  private static int byTokens(String a, String b) {
    int order =
        Arrays.compare(
            tokens(a),
            tokens(b),
            (s, t) ->
                Character.isDigit(s.charAt(0)) && Character.isDigit(t.charAt(0))
                    ? new BigInteger(s).compareTo(new BigInteger(t))
                    : s.compareTo(t));
    return order != 0 ? order : a.compareTo(b);
  }

  private static String[] tokens(String name) {
    return TOKEN.matcher(name).results().map(MatchResult::group).toArray(String[]::new);
  }

  @Test
  void sortsAsItsDefinitionDoes() {
    Random random = new Random(1);
    List<String> names = new ArrayList<>(List.of("9".repeat(30), "1" + "0".repeat(30)));
    while (names.size() < 3000) {
      names.add(
          random
              .ints(random.nextInt(7), 0, 8)
              .mapToObj(c -> "0019-x_é".substring(c, c + 1))
              .collect(Collectors.joining()));
    }
    assertSorts(names);
  }

  @Test
  void sortsLongNamesAndHugeNumbers() {
    List<String> tokens =
        List.of(
            "a",
            "flow_",
            "\0",
            "0",
            "7",
            "255",
            "256",
            "65536",
            "922337203685477579",
            "922337203685477580",
            "9223372036854775807",
            "18446744073709551616");
    Random random = new Random(2);
    List<String> names = new ArrayList<>();
    while (names.size() < 3000) {
      names.add(
          random
              .ints(random.nextInt(8), 0, tokens.size())
              .mapToObj(tokens::get)
              .collect(Collectors.joining()));
    }
    assertSorts(names);
  }

  private static void assertSorts(List<String> names) {
    assertThat(
            Arrays.stream(NaturalOrder.sort(PackedNames.of(names))).mapToObj(names::get).toList())
        .isEqualTo(names.stream().sorted(NaturalOrderTest::byTokens).toList());
  }
}
