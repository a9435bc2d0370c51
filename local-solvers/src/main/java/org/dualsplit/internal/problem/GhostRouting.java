package org.dualsplit.internal.problem;

import java.io.Serializable;

/**
 * Who holds copies of whose rows, worked out once.
 *
 * <pre>
 * partition 0: own a b c | ghosts x      exports = [[], [1, 2]]   ghostStart = [3, 3, 4]
 * partition 1: own x y   | ghosts b c    exports = [[0], []]      ghostStart = [2, 4, 4]
 * </pre>
 *
 * @param exports for each partition, the own rows that it holds as ghosts, in its order of them
 * @param ghostStart the ghosts that partition q owns are rows ghostStart[q] to ghostStart[q + 1]
 */
public record GhostRouting(int[][] exports, int[] ghostStart) implements Serializable {}
