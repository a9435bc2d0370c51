package org.dualsplit.internal.method.metric;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.dualsplit.internal.method.kkt.ElementMatrix;

/**
 * Splits an element's rows by their group. An ungrouped row is a piece of its own. One object
 * serves all elements.
 */
final class ElementSplitter {
  private final int steps;
  private final int[] groupOfRow;
  private final int[] pieceOfGroup;
  private int[] pieceOfPlace = new int[0];
  private int[] groupOfPiece = new int[0];
  private int[] start = new int[2];
  private int[] places = new int[0];
  private int count;

  ElementSplitter(RowGroups groups, int steps) {
    this.steps = steps;
    Map<Double, Integer> numbers = new HashMap<>();
    groupOfRow =
        Arrays.stream(groups.id())
            .mapToInt(id -> id < 0 ? (int) id : numbers.computeIfAbsent(id, key -> numbers.size()))
            .toArray();
    pieceOfGroup = new int[numbers.size()];
    Arrays.fill(pieceOfGroup, -1);
  }

  /** Returns the number of pieces. */
  int split(ElementMatrix element) {
    if (places.length < element.height) {
      places = new int[2 * element.height];
      pieceOfPlace = new int[places.length];
      groupOfPiece = new int[places.length];
      start = new int[places.length + 2];
    }
    count = 0;
    Arrays.fill(start, 0, element.height + 2, 0);
    for (int i = 0; i < element.height; i++) {
      pieceOfPlace[i] = pieceOf(groupOfRow[element.rows[i] / steps]);
      start[pieceOfPlace[i] + 2] += pieceOfPlace[i] < 0 ? 0 : 1;
    }
    for (int piece = 0; piece < count; piece++) {
      start[piece + 2] += start[piece + 1];
      if (isGroup(piece)) {
        pieceOfGroup[groupOfPiece[piece]] = -1;
      }
    }
    for (int i = 0; i < element.height; i++) {
      if (pieceOfPlace[i] >= 0) {
        places[start[pieceOfPlace[i] + 1]++] = i;
      }
    }
    return count;
  }

  private int pieceOf(int group) {
    if (group == RowGroups.IN_EXACT_FACTOR) {
      return -1;
    }
    if (group >= 0 && pieceOfGroup[group] >= 0) {
      return pieceOfGroup[group];
    }
    if (group >= 0) {
      pieceOfGroup[group] = count;
    }
    groupOfPiece[count] = group;
    return count++;
  }

  boolean isGroup(int piece) {
    return groupOfPiece[piece] >= 0;
  }

  /** The first row of a piece, as row · steps + step. */
  int firstRow(ElementMatrix element, int piece) {
    return element.rows[places[start[piece]]];
  }

  /** The 2-norm of one column's part in a piece. */
  double norm(ElementMatrix element, int piece, int column) {
    double sum = 0;
    for (int p = start[piece]; p < start[piece + 1]; p++) {
      double value = element.columns[column * element.height + places[p]];
      sum += value * value;
    }
    return Math.sqrt(sum);
  }

  /** Copies a piece out, under the numbers that {@code number} gives its rows. */
  void extract(ElementMatrix element, int piece, int[] number, ElementMatrix out) {
    int height = start[piece + 1] - start[piece];
    out.resize(height, element.width);
    System.arraycopy(places, start[piece], pieceOfPlace, 0, height);
    out.select(element, pieceOfPlace, height, number);
  }
}
