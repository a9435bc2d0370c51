package org.dualsplit.internal.generate;

import it.unimi.dsi.fastutil.ints.IntList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Traffic engineering: carry as much as possible of each flow's demand, over its few paths. Demands
 * follow a gravity model, and the links cannot carry them all. A unit is a node with the flows that
 * start there. The constants and ranges are arbitrary, and define the problem.
 */
final class TrafficGenerator implements Serializable {
  private static final long serialVersionUID = 1;

  /** A link's capacity, relative to the mean load if all demand took its shortest path. */
  private static final double[] CAPACITY_CLASSES = {0.1, 0.4, 1};

  private static final double COST_PER_HOP = 1e-3;

  private final WideAreaNetwork network;
  private final int flows;
  private final CounterBasedRandom random;
  private final double meanLoad;
  private final long shortestHops;

  TrafficGenerator(int nodes, int flows, CounterBasedRandom random) {
    this.flows = flows;
    this.random = random;
    network = new WideAreaNetwork(nodes, random.fork("network"));
    double load = 0;
    long hops = 0;
    for (int source = 0; source < nodes; source++) {
      int[] tree = network.shortestPathTree(source, 0);
      for (int target : targets(source)) {
        int length = network.path(tree, target).size();
        load += demand(source, target) * length;
        hops += length;
      }
    }
    meanLoad = load / network.links();
    shortestHops = hops;
  }

  GeneratedProblem tables(int scenarios) {
    int links = network.links();
    long paths = (long) WideAreaNetwork.ROUTINGS * flows;
    GeneratedProblem tables =
        UnitRows.general(
            network.nodes(),
            paths,
            (long) flows + links,
            paths + WideAreaNetwork.ROUTINGS * shortestHops,
            this::generate);
    return new CapacityScenarios(
            link -> "link" + link, links, this::capacity, 0.02, 0.3, 0.7, random)
        .addTo(tables, scenarios);
  }

  private void generate(int source, UnitRows rows) {
    int[][] trees = new int[WideAreaNetwork.ROUTINGS][];
    Arrays.setAll(trees, routing -> network.shortestPathTree(source, routing));
    for (int target : targets(source)) {
      String flow = "flow" + source + "_" + target;
      rows.constraint(flow, Double.NEGATIVE_INFINITY, demand(source, target));
      List<IntList> paths =
          Stream.of(trees).map(tree -> network.path(tree, target)).distinct().toList();
      for (int p = 0; p < paths.size(); p++) {
        String rate = flow + "_p" + p;
        IntList links = paths.get(p);
        rows.variable(rate, flow, 0, COST_PER_HOP * links.size() - 1, 0, Double.POSITIVE_INFINITY);
        rows.coefficient(flow, rate, 1);
        links.forEach((int link) -> rows.coefficient("link" + link, rate, 1));
      }
    }
    for (int link = source; link < network.links(); link += network.nodes()) {
      rows.constraint("link" + link, Double.NEGATIVE_INFINITY, capacity(link));
    }
  }

  /** A node's even share of the flows goes to distinct other nodes, by a partial shuffle. */
  private int[] targets(int source) {
    int nodes = network.nodes();
    int count = flows / nodes + (source < flows % nodes ? 1 : 0);
    CounterBasedRandom draws = random.fork("targets").fork(source);
    int[] others = PrimitiveArrays.range(nodes - 1);
    int[] targets = new int[count];
    for (int t = 0; t < count; t++) {
      int drawn = t + draws.below(t, others.length - t);
      targets[t] = (source + 1 + others[drawn]) % nodes;
      others[drawn] = others[t];
    }
    return targets;
  }

  private double demand(int source, int target) {
    CounterBasedRandom sizes = random.fork("size");
    return sizes.logNormal(source, 0, 1) * sizes.logNormal(target, 0, 1);
  }

  private double capacity(int link) {
    return meanLoad * CAPACITY_CLASSES[random.fork("class").below(link, CAPACITY_CLASSES.length)];
  }
}
