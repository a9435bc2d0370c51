package org.dualsplit.internal.generate;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * A planar network with a link in each direction of every edge, and some routings of it. Routing 0
 * takes the shortest paths; the others are shortest under randomly distorted lengths.
 */
final class WideAreaNetwork implements Serializable {
  static final int ROUTINGS = 4;

  private static final long serialVersionUID = 1;

  /** Added to each length, so that routes prefer fewer hops. */
  private static final double HOP_LENGTH = 0.02;

  /** Links 2e and 2e + 1 are the two directions of edge e. */
  private final int[] tail;

  private final int[][] outgoing;
  private final double[][] lengths;

  private record NodeDistance(int node, double distance) {}

  WideAreaNetwork(int nodes, CounterBasedRandom random) {
    List<DelaunayGraph.PlanarEdge> edges = DelaunayGraph.random(nodes, random);
    tail = new int[2 * edges.size()];
    lengths = new double[ROUTINGS][tail.length];
    for (int link = 0; link < tail.length; link++) {
      DelaunayGraph.PlanarEdge edge = edges.get(link / 2);
      tail[link] = link % 2 == 0 ? edge.first() : edge.second();
      lengths[0][link] = edge.length() + HOP_LENGTH;
      for (int routing = 1; routing < ROUTINGS; routing++) {
        lengths[routing][link] =
            lengths[0][link] * random.fork("distortion").fork(routing).logNormal(link, 0, 0.5);
      }
    }
    outgoing = PrimitiveArrays.groups(tail, nodes);
  }

  int nodes() {
    return outgoing.length;
  }

  int links() {
    return tail.length;
  }

  /** By Dijkstra's method, the last link of the path to each node; -1 at the source. */
  int[] shortestPathTree(int source, int routing) {
    int[] lastLink = new int[nodes()];
    double[] distance = PrimitiveArrays.filledDoubles(nodes(), Double.POSITIVE_INFINITY);
    Queue<NodeDistance> queue =
        new PriorityQueue<>(Comparator.comparingDouble(NodeDistance::distance));
    lastLink[source] = -1;
    distance[source] = 0;
    queue.add(new NodeDistance(source, 0));
    while (!queue.isEmpty()) {
      NodeDistance nearest = queue.remove();
      for (int link : outgoing[nearest.node()]) {
        int head = tail[link ^ 1];
        double through = nearest.distance() + lengths[routing][link];
        if (through < distance[head]) {
          distance[head] = through;
          lastLink[head] = link;
          queue.add(new NodeDistance(head, through));
        }
      }
    }
    return lastLink;
  }

  /** The links from a tree's source to the target, last first. */
  IntList path(int[] tree, int target) {
    IntList links = new IntArrayList();
    for (int link = tree[target]; link >= 0; link = tree[tail[link]]) {
      links.add(link);
    }
    return links;
  }
}
