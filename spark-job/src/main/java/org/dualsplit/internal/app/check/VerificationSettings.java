package org.dualsplit.internal.app.check;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import org.dualsplit.internal.io.Location;
import org.dualsplit.internal.problem.table.BadInputException;

/** What a check needs of run.json. */
record VerificationSettings(VerificationRule rule, int horizon) {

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
          VerificationRule.of(version, tolerance), run.path("settings").path("horizon").asInt());
    } catch (JsonProcessingException e) {
      throw new BadInputException(file + ": not valid JSON: " + e.getOriginalMessage());
    } catch (IOException e) {
      throw new BadInputException(file + ": cannot be read: " + e);
    }
  }
}
