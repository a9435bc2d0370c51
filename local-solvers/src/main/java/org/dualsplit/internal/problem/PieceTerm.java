package org.dualsplit.internal.problem;

/**
 * Makes one term of a sum over {@link ColumnPieces}, from a coefficient and the number that it
 * meets.
 */
@FunctionalInterface
public interface PieceTerm {
  PieceTerm SIGNED = (coefficient, number) -> coefficient * number;
  PieceTerm ABSOLUTE = (coefficient, number) -> Math.abs(coefficient * number);
  PieceTerm SQUARED = (coefficient, number) -> coefficient * coefficient * number;
  PieceTerm PATTERN = (coefficient, number) -> number;

  double of(double coefficient, double number);
}
