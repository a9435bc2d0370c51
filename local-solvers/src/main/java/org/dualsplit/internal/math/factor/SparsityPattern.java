package org.dualsplit.internal.math.factor;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * The sparsity pattern of a symmetric matrix, as a union of cliques (dense principal submatrices).
 */
public final class SparsityPattern {
  private final int size;
  private final IntArrayList start = new IntArrayList();
  private final IntArrayList members = new IntArrayList();

  public SparsityPattern(int size) {
    this.size = size;
    start.add(0);
  }

  public void addClique(int[] nodes, int count) {
    if (count > 1) {
      for (int i = 0; i < count; i++) {
        members.add(nodes[i]);
      }
      start.add(members.size());
    }
  }

  public void addEdge(int first, int second) {
    members.add(first);
    members.add(second);
    start.add(members.size());
  }

  /**
   * The graph whose vertices are the classes of nodes that lie in the same cliques. In a control
   * problem that shrinks a subsystem's rows at one step to one vertex.
   *
   * @param vertexOf each node's vertex
   * @param weight each vertex's number of nodes
   * @param held the vertex of the nodes that are not to be eliminated, or -1
   */
  record CompressedGraph(int[] vertexOf, int[] weight, int[][] neighbours, int held) {}

  /** Returns null where the graph has more than {@code maxEdges} edges. */
  @Nullable CompressedGraph compress(int firstHeld, double maxEdges) {
    int[] vertexOf = classes(firstHeld);
    int vertices = Arrays.stream(vertexOf).max().orElse(-1) + 1;
    int[] weight = new int[vertices];
    for (int vertex : vertexOf) {
      weight[vertex]++;
    }
    int cliques = start.size() - 1;
    int[] seen = new int[vertices];
    int[] cliqueStart = new int[cliques + 1];
    IntArrayList inClique = new IntArrayList();
    int[] vertexStart = new int[vertices + 1];
    for (int c = 0; c < cliques; c++) {
      for (int e = start.getInt(c); e < start.getInt(c + 1); e++) {
        int vertex = vertexOf[members.getInt(e)];
        if (seen[vertex] != c + 1) {
          seen[vertex] = c + 1;
          inClique.add(vertex);
          vertexStart[vertex + 1]++;
        }
      }
      cliqueStart[c + 1] = inClique.size();
    }
    PrimitiveArrays.prefixSum(vertexStart);
    int[] next = vertexStart.clone();
    int[] cliquesOf = new int[inClique.size()];
    for (int c = 0; c < cliques; c++) {
      for (int e = cliqueStart[c]; e < cliqueStart[c + 1]; e++) {
        cliquesOf[next[inClique.getInt(e)]++] = c;
      }
    }
    Arrays.fill(seen, -1);
    int[][] neighbours = new int[vertices][];
    IntArrayList found = new IntArrayList();
    double edges = 0;
    for (int v = 0; v < vertices; v++) {
      found.clear();
      seen[v] = v;
      for (int k = vertexStart[v]; k < vertexStart[v + 1]; k++) {
        for (int e = cliqueStart[cliquesOf[k]]; e < cliqueStart[cliquesOf[k] + 1]; e++) {
          int other = inClique.getInt(e);
          if (seen[other] != v) {
            seen[other] = v;
            found.add(other);
          }
        }
      }
      neighbours[v] = found.toIntArray();
      edges += found.size() / 2.0;
      if (edges > maxEdges) {
        return null;
      }
    }
    return new CompressedGraph(
        vertexOf, weight, neighbours, firstHeld < size ? vertexOf[firstHeld] : -1);
  }

  /** Partition refinement: each clique splits every class into the nodes inside it and the rest. */
  private int[] classes(int firstHeld) {
    int[] classOf = new int[size];
    int[] classSize = new int[size + 2];
    int[] lastClique = new int[size + 2];
    int[] splitInto = new int[size + 2];
    int[] unused = IntStream.rangeClosed(1, size + 1).toArray();
    int spare = unused.length;
    // Class 0, of the nodes in no clique so far, is never reused.
    classSize[0] = size + 1;
    for (int c = 1; c < start.size(); c++) {
      for (int e = start.getInt(c - 1); e < start.getInt(c); e++) {
        int node = members.getInt(e);
        int old = classOf[node];
        if (lastClique[old] != c) {
          lastClique[old] = c;
          splitInto[old] = unused[--spare];
          lastClique[splitInto[old]] = c;
        }
        classOf[node] = splitInto[old];
        classSize[splitInto[old]]++;
        if (--classSize[old] == 0) {
          unused[spare++] = old;
        }
      }
    }
    int[] number = new int[size + 2];
    int count = 0;
    for (int node = 0; node < firstHeld; node++) {
      int old = classOf[node];
      if (old == 0 || number[old] == 0) {
        number[old] = ++count;
      }
      classOf[node] = number[old] - 1;
    }
    Arrays.fill(classOf, firstHeld, size, count);
    return classOf;
  }
}
