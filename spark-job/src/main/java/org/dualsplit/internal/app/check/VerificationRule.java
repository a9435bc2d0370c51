package org.dualsplit.internal.app.check;

import java.io.Serializable;

/** What a result's claims mean, which depends on its format version. */
record VerificationRule(int version, double tolerance) implements Serializable {
  /** The relative rounding of a written value, its coefficient and its bound, together. */
  static final double ROUNDING = 0x1p-51;

  static final int NEWEST_FORMAT = 3;

  /** True where an optimum must also hold with variables measured from their origins. */
  boolean fromOrigins() {
    return version >= 2;
  }

  /** True where errors are measured against scales from the data, and not against 1. */
  boolean followsUnits() {
    return version >= 3;
  }

  /** The fraction of its terms that may be left of a certificate's sum that must be zero. */
  double leak() {
    return version == 1 ? 1e-9 : 1e-14;
  }

  /** The fraction of its terms that a certificate's margin must exceed. */
  double margin() {
    return leak();
  }
}
