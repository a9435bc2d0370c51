package org.dualsplit.internal.app.check;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.List;
import org.dualsplit.internal.io.Location;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.table.BadInputException;

/** What a check needs of run.json. */
record VerificationSettings(
    VerificationRule rule, int scenariosOfVersionTwo, Formulation formulation)
    implements Serializable {
  /** A run that resumed a checkpoint of version 2 keeps the verdicts of its first scenarios. */
  VerificationRule ruleFor(int scenario) {
    return scenario < scenariosOfVersionTwo ? new VerificationRule(2, rule.tolerance()) : rule;
  }

  static VerificationSettings read(Location file) {
    try (InputStream in = file.open()) {
      JsonNode run = new ObjectMapper().readTree(in);
      int version = run.path("format_version").asInt(VerificationRule.NEWEST_FORMAT);
      if (version > VerificationRule.NEWEST_FORMAT) {
        throw new BadInputException(file + ": written by a newer release of DualSplit");
      }
      double tolerance = run.path("settings").path("tolerance").asDouble();
      if (!(tolerance > 0 && Double.isFinite(tolerance))) {
        throw new BadInputException(file + ": settings.tolerance is not a positive number");
      }
      return new VerificationSettings(
          new VerificationRule(version, tolerance),
          run.path("recovery").path("scenarios_of_version_2").asInt(),
          formulation(run.path("settings")));
    } catch (JsonProcessingException e) {
      throw new BadInputException(file + ": not valid JSON: " + e.getOriginalMessage());
    } catch (IOException e) {
      throw new BadInputException(file + ": cannot be read: " + e);
    }
  }

  private static Formulation formulation(JsonNode settings) {
    // A result for a problem with integers can only be that of its relaxation.
    Formulation formulation = Formulation.DEFAULT.with("relax-integers", "true");
    for (String name : Formulation.DEFAULT.options().keySet()) {
      JsonNode value = settings.path(name.replace('-', '_'));
      if (!value.isMissingNode() && !List.of("relax-integers", "shift").contains(name)) {
        formulation = formulation.withRecorded(name, value.asText());
      }
    }
    return formulation;
  }
}
