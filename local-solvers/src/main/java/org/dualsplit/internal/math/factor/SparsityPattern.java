package org.dualsplit.internal.math.factor;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.graph.UnionFind;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * The sparsity pattern of a symmetric matrix, as a union of cliques (dense principal submatrices).
 */
public final class SparsityPattern implements Serializable {
  private static final long serialVersionUID = 1;

  private final int size;
  private final IntArrayList start = new IntArrayList();
  private final IntArrayList members = new IntArrayList();

  public SparsityPattern(int size) {
    this.size = size;
    start.add(0);
  }

  public int size() {
    return size;
  }

  /** The sum of the cliques' sizes. */
  public int length() {
    return members.size();
  }

  public void addClique(int[] nodes, int count) {
    addClique(nodes, 0, count);
  }

  public void addClique(int[] nodes, int from, int count) {
    if (count > 1) {
      members.addElements(members.size(), nodes, from, count);
      start.add(members.size());
    }
  }

  public void addEdge(int first, int second) {
    members.add(first);
    members.add(second);
    start.add(members.size());
  }

  /** Adds the cliques of another pattern, whose node i is node {@code number[i]} here. */
  public void addAll(SparsityPattern other, int[] number) {
    for (int c = 0; c < other.cliques(); c++) {
      for (int e = other.start.getInt(c); e < other.start.getInt(c + 1); e++) {
        members.add(number[other.members.getInt(e)]);
      }
      start.add(members.size());
    }
  }

  private int cliques() {
    return start.size() - 1;
  }

  /** An upper bound on the entries of the lower triangle. */
  public double maxEntries() {
    double pairs = 0;
    for (int c = 0; c < cliques(); c++) {
      double length = start.getInt(c + 1) - start.getInt(c);
      pairs += length * (length - 1) / 2;
    }
    return size + Math.min(pairs, size * (size - 1.0) / 2);
  }

  /** Adds a clique unless it repeats the last, as those of a thousand like subsystems do. */
  private void addNewClique(int[] nodes, int from, int count) {
    int last = cliques() == 0 ? 0 : start.getInt(cliques() - 1);
    if (!Arrays.equals(members.elements(), last, members.size(), nodes, from, from + count)) {
      addClique(nodes, from, count);
    }
  }

  /**
   * The connected components that remain without the held nodes.
   *
   * @param root by node that is not held, the node that stands for its component
   * @param length by root, the sum of the sizes of the component's cliques
   * @param start by root: the component touches boundary[start[root]] up to boundary[start[root +
   *     1]]
   * @param boundary held nodes, under their numbers as such
   * @param touches by held node, the components and the cliques of held nodes that it meets
   */
  public record Components(int[] root, int[] length, int[] start, int[] boundary, int[] touches)
      implements Serializable {}

  /** {@code held} is each node's number among the held ones, or −1. */
  public Components components(int[] held) {
    UnionFind sets = new UnionFind(new long[size]);
    int[] freeMember = new int[cliques()];
    int[] touches = new int[Arrays.stream(held).max().orElse(-1) + 1];
    for (int c = 0; c < cliques(); c++) {
      freeMember[c] = -1;
      for (int e = start.getInt(c); e < start.getInt(c + 1); e++) {
        int node = members.getInt(e);
        if (held[node] < 0 && freeMember[c] < 0) {
          freeMember[c] = node;
        } else if (held[node] < 0) {
          sets.union(freeMember[c], node, 0);
        }
      }
      for (int e = start.getInt(c); freeMember[c] < 0 && e < start.getInt(c + 1); e++) {
        touches[held[members.getInt(e)]]++;
      }
    }
    int[] root = sets.roots();
    // The cliques of one component form a linked list, which starts at its root.
    int[] head = new int[size];
    int[] next = new int[cliques()];
    Arrays.fill(head, -1);
    for (int c = 0; c < cliques(); c++) {
      if (freeMember[c] >= 0) {
        next[c] = head[root[freeMember[c]]];
        head[root[freeMember[c]]] = c;
      }
    }
    int[] length = new int[size];
    int[] boundaryStart = new int[size + 1];
    IntArrayList boundary = new IntArrayList();
    int[] seen = new int[size];
    for (int r = 0; r < size; r++) {
      for (int c = head[r]; c >= 0; c = next[c]) {
        length[r] += start.getInt(c + 1) - start.getInt(c);
        for (int e = start.getInt(c); e < start.getInt(c + 1); e++) {
          int number = held[members.getInt(e)];
          if (number >= 0 && seen[number] != r + 1) {
            seen[number] = r + 1;
            boundary.add(number);
            touches[number]++;
          }
        }
      }
      boundaryStart[r + 1] = boundary.size();
    }
    return new Components(root, length, boundaryStart, boundary.toIntArray(), touches);
  }

  /**
   * The pattern of the Schur complement on some nodes. Eliminating a component of the others joins
   * all the held nodes that it touches.
   *
   * @param held each node's number in the complement, or −1 for one that is eliminated
   * @param components those of the others
   */
  public SparsityPattern complement(int[] held, Components components) {
    SparsityPattern complement = new SparsityPattern(Arrays.stream(held).max().orElse(-1) + 1);
    if (complement.size == 0) {
      return complement;
    }
    int[] found = new int[complement.size];
    for (int c = 0; c < cliques(); c++) {
      int count = 0;
      int e = start.getInt(c);
      while (e < start.getInt(c + 1) && held[members.getInt(e)] >= 0) {
        found[count++] = held[members.getInt(e++)];
      }
      if (e == start.getInt(c + 1)) {
        complement.addClique(found, count);
      }
    }

    for (int root = 0; root < size; root++) {
      int from = components.start[root];
      complement.addNewClique(components.boundary, from, components.start[root + 1] - from);
    }
    return complement;
  }

  /**
   * The graph whose vertices are the classes of nodes that lie in the same cliques. In a control
   * problem that shrinks a subsystem's rows at one step to one vertex.
   *
   * @param vertexOf each node's vertex
   * @param weight each vertex's number of nodes
   * @param free the vertices from this one on are held, and list no neighbours
   */
  record CompressedGraph(int[] vertexOf, int[] weight, int[][] neighbours, int free, long edges) {}

  /** Returns null where the graph has more than {@code maxEdges} edges. */
  @Nullable CompressedGraph compress(int[] held, double maxEdges) {
    int[] vertexOf = classes(held);
    int vertices = Arrays.stream(vertexOf).max().orElse(-1) + 1;
    int[] weight = new int[vertices];
    int free = 0;
    for (int node = 0; node < size; node++) {
      free += weight[vertexOf[node]]++ == 0 && held[node] < 0 ? 1 : 0;
    }
    CliqueIncidence incidence = new CliqueIncidence(vertexOf, vertices);
    int[][] neighbours = new int[vertices][];
    Arrays.fill(neighbours, new int[0]);
    long ends = 0;
    for (int v = 0; v < free; v++) {
      neighbours[v] = incidence.neighbours(v, 0);
      ends += neighbours[v].length;
      if (ends > 2 * maxEdges) {
        return null;
      }
    }
    return new CompressedGraph(vertexOf, weight, neighbours, free, ends / 2);
  }

  /** Gives each node's neighbours of higher number, in ascending order. */
  IntFunction<int[]> laterNeighbours() {
    CliqueIncidence incidence = new CliqueIncidence(PrimitiveArrays.range(size), size);
    return node -> {
      int[] later = incidence.neighbours(node, node);
      IntArrays.unstableSort(later);
      return later;
    };
  }

  /** The vertices of each clique, and the cliques of each vertex. */
  private final class CliqueIncidence {
    private final int[] cliqueStart = new int[cliques() + 1];
    private final int[] inClique = new int[members.size()];
    private final int[] vertexStart;
    private final int[] cliquesOf;
    private final int[] seen;
    private final int[] found;

    CliqueIncidence(int[] vertexOf, int vertices) {
      seen = new int[vertices];
      found = new int[vertices];
      vertexStart = new int[vertices + 1];
      int count = 0;
      for (int c = 0; c < cliques(); c++) {
        for (int e = start.getInt(c); e < start.getInt(c + 1); e++) {
          int vertex = vertexOf[members.getInt(e)];
          if (seen[vertex] != c + 1) {
            seen[vertex] = c + 1;
            inClique[count++] = vertex;
            vertexStart[vertex + 1]++;
          }
        }
        cliqueStart[c + 1] = count;
      }
      PrimitiveArrays.prefixSum(vertexStart);
      int[] next = vertexStart.clone();
      cliquesOf = new int[count];
      for (int c = 0; c < cliques(); c++) {
        for (int e = cliqueStart[c]; e < cliqueStart[c + 1]; e++) {
          cliquesOf[next[inClique[e]]++] = c;
        }
      }
      Arrays.fill(seen, -1);
    }

    /** The neighbours of v from vertex {@code lowest} on. It is called once for each vertex. */
    int[] neighbours(int v, int lowest) {
      int count = 0;
      seen[v] = v;
      for (int k = vertexStart[v]; k < vertexStart[v + 1]; k++) {
        for (int e = cliqueStart[cliquesOf[k]], end = cliqueStart[cliquesOf[k] + 1]; e < end; e++) {
          int other = inClique[e];
          if (seen[other] != v) {
            seen[other] = v;
            found[count] = other;
            count += other >= lowest ? 1 : 0;
          }
        }
      }
      return Arrays.copyOf(found, count);
    }
  }

  /**
   * Partition refinement: each clique splits every class into the nodes inside it and the rest. The
   * classes of held nodes are numbered last.
   */
  private int[] classes(int[] held) {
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
    int count = 0;
    for (boolean ofHeld : new boolean[] {false, true}) {
      int[] number = new int[size + 2];
      for (int node = 0; node < size; node++) {
        int old = classOf[node];
        if ((held[node] >= 0) == ofHeld) {
          number[old] = old == 0 || number[old] == 0 ? ++count : number[old];
          classOf[node] = number[old] - 1;
        }
      }
    }
    return classOf;
  }
}
