package org.dualsplit.internal.driver;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.dualsplit.internal.driver.termination.CertificateSearch.Finding;
import org.dualsplit.internal.problem.Diagnosis;
import org.dualsplit.internal.problem.SolveStatus;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EvidenceTest {
  @ParameterizedTest
  @CsvSource({
    "true,  true,  NOTHING,      NOTHING,   false, OPTIMAL",
    "false, true,  NOTHING,      NOTHING,   true,",
    "false, false, SUSPICION,    SUSPICION, true,",
    "false, false, PROOF,        NOTHING,   false, INFEASIBLE",
    "true,  true,  PROOF,        NOTHING,   false, INFEASIBLE",
    "false, false, NARROW_PROOF, NOTHING,   false,",
    "false, false, NARROW_PROOF, NOTHING,   true,  INFEASIBLE",
    "true,  true,  NARROW_PROOF, NOTHING,   true,  OPTIMAL",
    "false, false, NOTHING,      PROOF,     true,",
    "false, true,  NOTHING,      PROOF,     false, UNBOUNDED",
    "true,  true,  NOTHING,      PROOF,     false, UNBOUNDED",
    "false, true,  NARROW_PROOF, PROOF,     true,  UNBOUNDED",
    "false, false, PROOF,        PROOF,     false, INFEASIBLE"
  })
  void theVerdictFollowsFromTheEvidence(
      boolean isOptimal,
      boolean isFeasible,
      Finding infeasibility,
      Finding unboundedness,
      boolean hasFailed,
      SolveStatus verdict) {
    assertEquals(
        verdict,
        new Evidence(isOptimal, isFeasible, infeasibility, unboundedness).verdict(hasFailed));
  }

  @ParameterizedTest
  @CsvSource({
    "false, SUSPICION, SUSPICION, false, MAYBE_INFEASIBLE",
    "true,  SUSPICION, NOTHING,   false, NONE",
    "false, RULED_OUT, RULED_OUT, false, NONE",
    "false, NOTHING,   PROOF,      false, MAYBE_UNBOUNDED",
    "true,  NOTHING,   NOTHING,   true,  MAYBE_UNBOUNDED",
    "false, NOTHING,   NOTHING,   true,  NONE"
  })
  void soDoesTheSuspicion(
      boolean isFeasible,
      Finding infeasibility,
      Finding unboundedness,
      boolean hasSlightDescent,
      Diagnosis suspicion) {
    assertEquals(
        suspicion,
        new Evidence(false, isFeasible, infeasibility, unboundedness)
            .suspicion(hasSlightDescent, Diagnosis.NONE));
  }
}
