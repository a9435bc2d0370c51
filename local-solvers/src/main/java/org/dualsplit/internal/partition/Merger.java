package org.dualsplit.internal.partition;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.graph.Forest;
import org.dualsplit.internal.packed.LongIndex;
import org.dualsplit.internal.packed.PrimitiveArrays;

/** Merges subsystems as worker 0 decides. */
final class Merger {
  private Merger() {}

  /** Subsystem {@code from[i]} becomes part of {@code into[i]}. */
  record Moves(long[] from, long[] into) implements Serializable {}

  /** Turns what the workers sent to worker 0 into moves. */
  @FunctionalInterface
  interface Judge extends Serializable {
    Moves decide(Mail mail);
  }

  /** Merges the subsystems that cross terms join. Each worker sends only a spanning forest. */
  static void addCrossTermMergeTo(Job<Stock> script) {
    script
        .then(
            (stock, mail) -> {
              stock.crossTermPartners = new Directory("partners", stock.holding.cross().keys());
              stock.crossTermPartners.open(mail);
            })
        .shuffle()
        .then(
            (stock, mail) -> {
              stock.crossTermPartners().accept(mail);
              stock.crossTermPartners().publish(mail, "subsystem", stock.subsystem);
            })
        .shuffle()
        .then(Merger::sendSpanningForest);
    addTo(script, mail -> components(mail.received(Moves.class)));
  }

  /** Applies {@code judge} to the messages that the job's last task sent to worker 0. */
  static void addTo(Job<Stock> script, Judge judge) {
    script
        .shuffle()
        .then((stock, mail) -> decide(stock, mail, judge))
        .shuffle()
        .then(Merger::publish)
        .shuffle()
        .then(Merger::apply);
  }

  private static void sendSpanningForest(Stock stock, Mail mail) {
    Relation cross = stock.holding.cross();
    long[] partner = stock.crossTermPartners().published(mail, "subsystem");
    stock.crossTermPartners = null;
    LongArrayList from = new LongArrayList();
    LongArrayList into = new LongArrayList();
    for (int j = 0; j < cross.lines(); j++) {
      for (int e = cross.from(j); e < cross.to(j); e++) {
        if (partner[cross.index()[e]] < stock.subsystem[j]) {
          from.add(stock.subsystem[j]);
          into.add(partner[cross.index()[e]]);
        }
      }
    }
    mail.send(0, components(List.of(new Moves(from.toLongArray(), into.toLongArray()))));
  }

  /** Moves each subsystem into the first of those that the links connect it with. */
  private static Moves components(List<Moves> links) {
    long[] from = PrimitiveArrays.concat(links.stream().map(Moves::from).toList());
    long[] into = PrimitiveArrays.concat(links.stream().map(Moves::into).toList());
    long[] ids = PrimitiveArrays.sortedDistinct(List.of(from, into));
    LongIndex index = LongIndex.of(ids);
    Forest forest = new Forest(new long[ids.length]);
    for (int i = 0; i < from.length; i++) {
      forest.join(index.find(from[i]), index.find(into[i]), Long.MAX_VALUE);
    }
    return new Moves(ids, PrimitiveArrays.select(ids, forest.roots()));
  }

  private static void decide(Stock stock, Mail mail, Judge judge) {
    long[] used = PrimitiveArrays.sortedDistinct(List.of(stock.subsystem, stock.rowSubsystem));
    stock.mergingSubsystems = new Directory("merger", used);
    stock.mergingSubsystems.open(mail);
    if (mail.self() != 0) {
      return;
    }
    Moves moves = judge.decide(mail);
    int[] owners = Arrays.stream(moves.from).mapToInt(Ids::owner).toArray();
    int[][] owned = PrimitiveArrays.groups(owners, mail.workers());
    for (int owner = 0; owner < owned.length; owner++) {
      int[] some = owned[owner];
      mail.send(
          owner,
          new Moves(
              PrimitiveArrays.select(moves.from, some), PrimitiveArrays.select(moves.into, some)));
    }
  }

  private static void publish(Stock stock, Mail mail) {
    Directory subsystems = stock.mergingSubsystems();
    subsystems.accept(mail);
    long[] merged = new long[stock.subsystem.length];
    Arrays.setAll(merged, stock.holding::id);
    for (Moves moves : mail.received(Moves.class)) {
      for (int i = 0; i < moves.from.length; i++) {
        merged[Ids.place(moves.from[i])] = moves.into[i];
      }
    }
    subsystems.publish(mail, "merged", merged);
  }

  private static void apply(Stock stock, Mail mail) {
    Directory subsystems = stock.mergingSubsystems();
    stock.mergingSubsystems = null;
    long[] merged = subsystems.published(mail, "merged");
    for (long[] ids : List.of(stock.subsystem, stock.rowSubsystem)) {
      int[] indices = subsystems.indices(ids);
      Arrays.setAll(ids, i -> indices[i] < 0 ? Ids.NONE : merged[indices[i]]);
    }
  }
}
