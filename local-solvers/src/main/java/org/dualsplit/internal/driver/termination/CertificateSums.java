package org.dualsplit.internal.driver.termination;

/** The sums, by lane, that decide whether a ray proves its point. */
record CertificateSums(double[] sums) {
  /**
   * The fraction of its terms that may be left of a sum that must be zero. It is some twenty
   * roundings. Any more could be real, and would undo the proof at a large enough x.
   */
  static final double MAX_LEAK = 2e-15;

  /** A sum that cancels to this fraction of its terms may be made to cancel exactly. */
  static final double NEAR = 1e-4;

  /**
   * A margin must exceed this fraction of the written terms: three times what {@code check} asks.
   */
  private static final double MIN_MARGIN = 3e-14;

  /** With less than this fraction of the shifted terms, a point within the tolerance may exist. */
  private static final double CLEAR_MARGIN = 1e-8;

  /** Values a million times a length of the data are taken to have an offset. */
  private static final double OFFSET = 1e-6;

  /** What is summed. */
  enum Quantity {
    MARGIN,
    /** The sizes of the margin's terms, as shifted and as written. */
    SIZE,
    WRITTEN_SIZE,
    /** Sums the weighted lengths that show an offset. */
    SHORT_LENGTHS,
    /** Counts of the sums that should be zero and are not, and of those that are not even near. */
    LEAKS,
    GROSS_LEAKS,
    /** Sums what those leave of their terms. */
    LEAKED,
    /** Counts the log terms that the ray drives to zero, or to infinity. */
    LOGS,
    /**
     * Counts the entries that are not zero, those that are slight, and the variables' bounds used.
     */
    ENTRIES,
    SLIGHT_ENTRIES,
    VARIABLE_BOUNDS
  }

  private static final int WIDTH = Quantity.values().length;

  static CertificateSums empty(int lanes) {
    return new CertificateSums(new double[WIDTH * lanes]);
  }

  int lanes() {
    return sums.length / WIDTH;
  }

  void add(int lane, Quantity sum, double term) {
    sums[WIDTH * lane + sum.ordinal()] += term;
  }

  double get(int lane, Quantity sum) {
    return sums[WIDTH * lane + sum.ordinal()];
  }

  /** How many bounds of rows and variables a proof of infeasibility uses. */
  int bounds(int lane) {
    return (int) (get(lane, Quantity.ENTRIES) + get(lane, Quantity.VARIABLE_BOUNDS));
  }

  void gain(int lane, double term, double writtenSize) {
    add(lane, Quantity.MARGIN, term);
    add(lane, Quantity.SIZE, Math.abs(term));
    add(lane, Quantity.WRITTEN_SIZE, writtenSize);
  }

  static boolean isZero(double value, double size) {
    return Math.abs(value) <= MAX_LEAK * size;
  }

  /** A sum that should be 0, and the size of its terms. */
  void leak(int lane, double value, double size) {
    add(lane, Quantity.LEAKS, isZero(value, size) ? 0 : 1);
    add(lane, Quantity.LEAKED, isZero(value, size) ? 0 : Math.abs(value) / size);
    add(lane, Quantity.GROSS_LEAKS, Math.abs(value) <= NEAR * size ? 0 : 1);
  }

  /**
   * The fraction of its terms below which a refinement makes a sum cancel whatever its sign. A
   * proof with little or no margin is spoilt by any slight sum. And where one refinement has left
   * leaks, sums of their size are noise whose sign happened to fit.
   */
  double slight(int lane, boolean wasRefined) {
    return !gains(lane)
        ? NEAR
        : wasRefined ? Math.min(NEAR, MAX_LEAK + 10 * get(lane, Quantity.LEAKED)) : MAX_LEAK;
  }

  boolean gains(int lane) {
    return get(lane, Quantity.MARGIN) > MIN_MARGIN * get(lane, Quantity.WRITTEN_SIZE);
  }

  /** True where the margin nearly cancels, so that noise in the ray decides its sign. */
  boolean isBalanced(int lane) {
    return Math.abs(get(lane, Quantity.MARGIN)) < NEAR * get(lane, Quantity.SIZE);
  }

  boolean gainsClearly(int lane) {
    double lengths = get(lane, Quantity.SHORT_LENGTHS);
    double size =
        Math.min(get(lane, Quantity.SIZE), lengths > 0 ? lengths : Double.POSITIVE_INFINITY);
    return gains(lane) && get(lane, Quantity.MARGIN) > CLEAR_MARGIN * size;
  }

  /**
   * Takes a length that the data give, such as the range of two bounds. One that is tiny beside the
   * values shows an offset, which inflates the terms.
   */
  void noteLength(int lane, double weight, double length, double values) {
    add(lane, Quantity.SHORT_LENGTHS, length < OFFSET * values ? Math.abs(weight) * length : 0);
  }

  /**
   * True where the margin is zero but a log term cannot stay finite. Rounding could hide what a
   * slight entry adds to the margin, so there must be none.
   */
  private boolean breaksLog(int lane, double share) {
    double size = get(lane, Quantity.WRITTEN_SIZE);
    return get(lane, Quantity.LOGS) > 0
        && get(lane, Quantity.MARGIN) >= -share * size
        && (size == 0 || get(lane, Quantity.SLIGHT_ENTRIES) == 0);
  }

  boolean proves(int lane, CertificateKind kind) {
    return get(lane, Quantity.LEAKS) == 0
        && (gains(lane)
            || breaksLog(
                lane,
                kind == CertificateKind.INFEASIBILITY ? ErrorAccumulator.ROUNDING : MAX_LEAK));
  }

  /** True where making the nearly cancelling sums cancel might give a proof. */
  boolean nearlyProves(int lane) {
    return get(lane, Quantity.GROSS_LEAKS) == 0
        && (gains(lane)
            || breaksLog(lane, NEAR)
            || (isBalanced(lane) && get(lane, Quantity.ENTRIES) > 1));
  }
}
