package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Which nodes of a {@link ScenarioTree} a partition holds, and which cell each of its variables and
 * own rows is a copy of.
 */
public record TreePart(
    StageTemplate template, ScenarioTree tree, NodeBlocks variables, NodeBlocks rows)
    implements Serializable {

  /**
   * Variables or rows, node by node. Block 0 is this partition's part of the root, and block b is
   * node firstNode + b − 1.
   *
   * @param start block b is lines start[b] to start[b + 1]
   * @param cells by block; the nodes of a stage share one array
   * @param rootLine by cell plus one, its line in block 0, or −1
   */
  public record NodeBlocks(int firstNode, int[] start, int[][] cells, int[] rootLine)
      implements Serializable {
    public static NodeBlocks of(int firstNode, int[][] cells, int cellCount) {
      int[] start = new int[cells.length + 1];
      Arrays.setAll(start, block -> block == 0 ? 0 : cells[block - 1].length);
      if (Arrays.stream(start).asLongStream().sum() > PrimitiveArrays.MAX_LENGTH) {
        throw new BadInputException("a partition has more than 2^31 values; use more partitions");
      }
      PrimitiveArrays.prefixSum(start);
      int[] rootLine = new int[cellCount + 1];
      Arrays.fill(rootLine, -1);
      IntStream.range(0, cells[0].length).forEach(line -> rootLine[cells[0][line] + 1] = line);
      return new NodeBlocks(firstNode, start, cells, rootLine);
    }

    public int count() {
      return cells.length;
    }

    public int lines() {
      return start[cells.length];
    }

    public int node(int block) {
      return block == 0 ? ScenarioTree.ROOT : firstNode + block - 1;
    }

    public int blockOf(int line) {
      return PrimitiveArrays.rangeOf(start, line);
    }

    public int cellOf(int line) {
      int block = blockOf(line);
      return cells[block][line - start[block]];
    }

    /** The line of a node's cell; −1 where another partition holds it. */
    int lineOf(int node, int cell, int[] position) {
      if (node == ScenarioTree.ROOT) {
        return rootLine[cell + 1];
      }
      int block = node - firstNode + 1;
      if (block < 1 || block >= cells.length || cells[block].length == 0) {
        return -1;
      }
      return cell == StageTemplate.ADDED ? start[block + 1] - 1 : start[block] + position[cell];
    }
  }

  public NodeBlocks blocks(boolean ofRows) {
    return ofRows ? rows : variables;
  }

  /** The local variable that is a node's copy of a cell; −1 where another partition holds it. */
  public int variable(int node, int cell) {
    return variables.lineOf(node, cell, template.variables().position());
  }

  public int row(int node, int cell) {
    return rows.lineOf(node, cell, template.rows().position());
  }

  /** The node whose data give a bound in a conflict. */
  public int nodeOf(Conflict conflict) {
    NodeBlocks blocks = blocks(conflict.ofRow());
    int block = blocks.blockOf(conflict.cell());
    int cell = blocks.cellOf(conflict.cell());
    return block > 0 || conflict.ofRow() || cell == StageTemplate.ADDED
        ? blocks.node(block)
        : template.boundSource()[2 * cell + (conflict.upper() ? 1 : 0)];
  }

  long bytes() {
    return 2 * template.base().bytes() + 80L * tree.size();
  }
}
