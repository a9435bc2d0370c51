package org.dualsplit.internal.partition;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.packed.NameIndex;
import org.dualsplit.internal.packed.NameList;
import org.dualsplit.internal.packed.PrimitiveArrays;
import org.dualsplit.internal.table.Names;

/**
 * Gives each subsystem that the user named the id of its first variable. A name that no variable
 * bears counts as blank.
 */
final class NamedSubsystems implements Serializable {
  private static final long serialVersionUID = 1;
  private static final long NO_VARIABLE = Long.MAX_VALUE;

  private final int[] ofVariable;
  private final int[] ofRow;
  private final int[][] askedOf;
  private final int count;

  private record Claim(Names names, long[] first) implements Serializable {}

  private record Ruling(long[] first) implements Serializable {}

  /** It also opens {@link Stock#touchedRows}, which takes the same exchange. */
  static void addTo(Job<Stock> script) {
    script
        .then((stock, mail) -> stock.nameResolver = new NamedSubsystems(stock.holding, mail))
        .then((stock, mail) -> stock.touchedRows.open(mail))
        .shuffle()
        .then((stock, mail) -> rule(mail))
        .then((stock, mail) -> stock.touchedRows.accept(mail))
        .shuffle()
        .then((stock, mail) -> stock.nameResolver().apply(stock, mail))
        .then((stock, mail) -> stock.nameResolver = null);
  }

  private NamedSubsystems(Holding holding, Mail mail) {
    NameIndex index = new NameIndex();
    ofVariable = number(holding.variables(), index);
    ofRow = number(holding.rows(), index);
    Names names = index.names();
    count = names.size();
    long[] first = PrimitiveArrays.filledLongs(count, NO_VARIABLE);
    for (int j = ofVariable.length - 1; j >= 0; j--) {
      if (ofVariable[j] >= 0) {
        first[ofVariable[j]] = holding.id(j);
      }
    }
    int[] judges = new int[count];
    // The high bits, since the judge's own index uses the low ones.
    Arrays.setAll(judges, i -> (int) ((long) NameIndex.hash(names, i) * mail.workers() >> 31));
    askedOf = PrimitiveArrays.groups(judges, mail.workers());
    for (int judge = 0; judge < askedOf.length; judge++) {
      int[] asked = askedOf[judge];
      if (asked.length > 0) {
        mail.send(
            judge, new Claim(NameList.select(names, asked), PrimitiveArrays.select(first, asked)));
      }
    }
  }

  private static int[] number(Holding.Side side, NameIndex index) {
    int[] numbers = new int[side.size()];
    for (int i = 0; i < numbers.length; i++) {
      if (i > 0 && NameList.same(side.subsystems(), i - 1, i)) {
        numbers[i] = numbers[i - 1];
      } else {
        numbers[i] = side.namesSubsystem(i) ? index.add(side.subsystems(), i) : -1;
      }
    }
    return numbers;
  }

  private static void rule(Mail mail) {
    NameIndex index = new NameIndex();
    int most = mail.received(Claim.class).stream().mapToInt(claim -> claim.first().length).sum();
    long[] first = PrimitiveArrays.filledLongs(most, NO_VARIABLE);
    Map<Integer, int[]> asked = new TreeMap<>();
    for (Mail.Letter letter : mail.received()) {
      if (letter.payload() instanceof Claim claim) {
        int[] numbers = new int[claim.first().length];
        for (int i = 0; i < numbers.length; i++) {
          numbers[i] = index.add(claim.names(), i);
          first[numbers[i]] = Math.min(first[numbers[i]], claim.first()[i]);
        }
        asked.put(letter.from(), numbers);
      }
    }
    asked.forEach(
        (to, numbers) -> mail.send(to, new Ruling(PrimitiveArrays.select(first, numbers))));
  }

  private void apply(Stock stock, Mail mail) {
    long[] first = new long[count];
    for (Mail.Letter letter : mail.received()) {
      if (letter.payload() instanceof Ruling ruling) {
        for (int i = 0; i < ruling.first().length; i++) {
          first[askedOf[letter.from()][i]] = ruling.first()[i];
        }
      }
    }
    assign(ofVariable, first, stock.subsystem);
    assign(ofRow, first, stock.rowSubsystem);
  }

  private static void assign(int[] numbers, long[] first, long[] subsystems) {
    for (int i = 0; i < numbers.length; i++) {
      if (numbers[i] >= 0 && first[numbers[i]] != NO_VARIABLE) {
        subsystems[i] = first[numbers[i]];
      }
    }
  }
}
