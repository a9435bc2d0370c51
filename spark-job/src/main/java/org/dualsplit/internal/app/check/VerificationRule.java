package org.dualsplit.internal.app.check;

import java.io.Serializable;

/**
 * What a result's claims mean, which depends on its format version.
 *
 * @param fromOrigins true where an optimum must also hold with variables measured from their
 *     origins
 * @param leak the fraction of its terms that may be left of a certificate's sum that must be zero
 * @param margin the fraction of its terms that a certificate's margin must exceed
 */
record VerificationRule(double tolerance, boolean fromOrigins, double leak, double margin)
    implements Serializable {
  /** The relative rounding of a written value, its coefficient and its bound, together. */
  static final double ROUNDING = 0x1p-51;

  static final int NEWEST_FORMAT = 2;

  /** Version 2 allows a certificate about a hundred roundings, and no more. */
  static VerificationRule of(int formatVersion, double tolerance) {
    return formatVersion == 1
        ? new VerificationRule(tolerance, false, 1e-9, 1e-9)
        : new VerificationRule(tolerance, true, 1e-14, 1e-14);
  }
}
