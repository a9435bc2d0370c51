package org.dualsplit.internal.partition;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.graph.StiffEdges;
import org.dualsplit.internal.model.Rows;
import org.dualsplit.internal.packed.LongIndex;
import org.dualsplit.internal.packed.PrimitiveArrays;

/**
 * Gives each subsystem a home partition and a rank, by which shares order their subsystems. Worker
 * 0 cuts the graph of the subsystems that gathered rows link. The others never enter that graph:
 * they fill the room that is left, in blocks.
 */
final class Placement {
  static final String HOME = "home";
  static final String RANK = "rank";

  private Placement() {}

  /** One worker's edges, with the weights of their ends and of all the subsystems it leads. */
  private record Edges(
      long[] first,
      long[] second,
      long[] firstWeight,
      long[] secondWeight,
      double[] stiffness,
      long ledWeight)
      implements Serializable {}

  /**
   * The places of one worker's linked subsystems, and how to place the rest.
   *
   * @param before the weight of the unlinked subsystems of earlier workers
   * @param limits partition p takes the unlinked weight from limits[p − 1] to limits[p]
   */
  private record Plan(long[] ids, long[] home, long[] rank, long before, long[] limits)
      implements Serializable {}

  /** Ends with homes and ranks published on {@link Coupling#subsystems}. */
  static void addTo(Job<Stock> script, int parts, boolean reorder) {
    script
        .then((stock, mail) -> mail.send(0, edges(stock, parts > 1 || reorder)))
        .shuffle()
        .then(
            (stock, mail) -> {
              if (mail.self() == 0) {
                plan(mail, parts, reorder);
              }
            })
        .shuffle()
        .then((stock, mail) -> follow(mail.received(Plan.class).get(0), stock, mail));
  }

  private static Edges edges(Stock stock, boolean wanted) {
    Coupling coupling = stock.incidence();
    Relation contacts = coupling.contacts;
    int[] ofRow = coupling.subsystems.indices(stock.rowSubsystem);
    StiffEdges edges = new StiffEdges();
    for (int row = 0; wanted && row < ofRow.length; row++) {
      boolean gathered = stock.kind[row] == Rows.GATHERED;
      for (int e = contacts.from(row); gathered && e < contacts.to(row); e++) {
        if (coupling.subsystemOf(e) != ofRow[row]) {
          edges.add(ofRow[row], coupling.subsystemOf(e), contacts.values()[Contacts.STIFFNESS][e]);
        }
      }
    }
    int[] first = edges.first();
    int[] second = edges.second();
    return new Edges(
        Arrays.stream(first).mapToLong(coupling.subsystems::id).toArray(),
        Arrays.stream(second).mapToLong(coupling.subsystems::id).toArray(),
        PrimitiveArrays.select(coupling.weight, first),
        PrimitiveArrays.select(coupling.weight, second),
        edges.stiffness(),
        Arrays.stream(coupling.ledWeight).sum());
  }

  private static void plan(Mail mail, int parts, boolean reorder) {
    List<Edges> all = mail.received(Edges.class);
    long[] ids =
        PrimitiveArrays.sortedDistinct(
            all.stream().flatMap(some -> Stream.of(some.first, some.second)).toList());
    LongIndex index = LongIndex.of(ids);
    long[] weight = new long[ids.length];
    StiffEdges edges = new StiffEdges();
    for (Edges some : all) {
      for (int e = 0; e < some.first.length; e++) {
        int first = index.find(some.first[e]);
        int second = index.find(some.second[e]);
        weight[first] = some.firstWeight[e];
        weight[second] = some.secondWeight[e];
        edges.add(first, second, some.stiffness[e]);
      }
    }
    long total = all.stream().mapToLong(Edges::ledWeight).sum();
    double linkedShare = (double) Arrays.stream(weight).sum() / Math.max(1, total);
    int[] home = edges.cut(weight, Math.max(1, (int) Math.ceil(linkedShare * parts)));
    long[] rank = ids.clone();
    if (reorder) {
      int[] position = PrimitiveArrays.inversePermutation(edges.graph(weight).breadthFirst());
      Arrays.setAll(rank, node -> (long) position[node] - ids.length);
    }
    long[] load = new long[parts];
    long[] unlinked = all.stream().mapToLong(Edges::ledWeight).toArray();
    for (int node = 0; node < ids.length; node++) {
      load[home[node]] += weight[node];
      unlinked[Ids.owner(ids[node])] -= weight[node];
    }
    long[] limits = limits(load, total);
    long[] homes = Arrays.stream(home).asLongStream().toArray();
    int[][] owned =
        PrimitiveArrays.groups(Arrays.stream(ids).mapToInt(Ids::owner).toArray(), mail.workers());
    long before = 0;
    for (int owner = 0; owner < owned.length; owner++) {
      int[] some = owned[owner];
      mail.send(
          owner,
          new Plan(
              PrimitiveArrays.select(ids, some),
              PrimitiveArrays.select(homes, some),
              PrimitiveArrays.select(rank, some),
              before,
              limits));
      before += unlinked[owner];
    }
  }

  private static long[] limits(long[] load, long total) {
    long fair = (total + load.length - 1) / load.length;
    long[] limits = new long[load.length];
    for (int part = 0; part < load.length; part++) {
      limits[part] = (part == 0 ? 0 : limits[part - 1]) + Math.max(0, fair - load[part]);
    }
    return limits;
  }

  private static void follow(Plan plan, Stock stock, Mail mail) {
    Coupling coupling = stock.incidence();
    long[] weight = coupling.ledWeight;
    long[] home = new long[weight.length];
    long[] rank = new long[weight.length];
    long filled = plan.before;
    for (int j = 0, linked = 0, part = 0; j < weight.length; j++) {
      if (linked < plan.ids.length && Ids.place(plan.ids[linked]) == j) {
        home[j] = plan.home[linked];
        rank[j] = plan.rank[linked++];
      } else if (weight[j] > 0) {
        while (part + 1 < plan.limits.length && filled + weight[j] / 2 >= plan.limits[part]) {
          part++;
        }
        filled += weight[j];
        home[j] = part;
        rank[j] = stock.holding.id(j);
      }
    }
    coupling.subsystems.publish(mail, HOME, home);
    coupling.subsystems.publish(mail, RANK, rank);
  }
}
