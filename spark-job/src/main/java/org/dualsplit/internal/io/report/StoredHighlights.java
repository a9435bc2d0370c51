package org.dualsplit.internal.io.report;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.StreamSupport;
import org.dualsplit.internal.io.report.ReportHighlights.CertificateEntry;
import org.dualsplit.internal.io.report.ReportHighlights.ConflictingBound;
import org.dualsplit.internal.io.report.ReportHighlights.PricedConstraint;
import org.dualsplit.internal.io.report.ReportHighlights.Trajectory;

/**
 * The JSON that a checkpoint holds of {@link ReportHighlights}. Its keys are a stored format: they
 * stay when a record changes, and one that an earlier release did not write is optional.
 */
public final class StoredHighlights {
  private StoredHighlights() {}

  public static String write(ReportHighlights highlights) throws JsonProcessingException {
    return new ObjectMapper()
        .enable(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS)
        .writeValueAsString(fields(highlights));
  }

  public static ReportHighlights read(String json) throws JsonProcessingException {
    return readHighlights(new ObjectMapper().readTree(json));
  }

  private static <T> List<T> list(JsonNode items, Function<JsonNode, T> read) {
    return StreamSupport.stream(items.spliterator(), false).map(read).toList();
  }

  /** Earlier releases give a trajectory's bound as one number. Infinities are stored as text. */
  private static List<Double> numbers(JsonNode node) {
    return node.isArray() ? list(node, JsonNode::asDouble) : List.of(node.asDouble());
  }

  private static ReportHighlights readHighlights(JsonNode node) {
    return new ReportHighlights(
        list(node.path("constraints"), StoredHighlights::readPricedConstraint),
        list(node.path("limits"), StoredHighlights::readPricedConstraint),
        list(node.path("states"), StoredHighlights::readTrajectory),
        list(node.path("inputs"), StoredHighlights::readTrajectory),
        list(node.path("outputs"), StoredHighlights::readTrajectory),
        list(node.path("proof"), StoredHighlights::readCertificateEntry),
        list(node.path("conflicts"), StoredHighlights::readConflictingBound),
        node.has("families") ? readFamilies(node.path("families")) : ConflictFamilies.NONE,
        node.has("plan") ? readPlan(node.path("plan")) : PlanSummary.NONE,
        node.has("tree") ? readTree(node.path("tree")) : TreeSummary.NONE,
        node.has("repair") ? readRepair(node.path("repair")) : RepairSummary.NONE);
  }

  private static Map<String, Object> fields(ReportHighlights value) {
    return Map.ofEntries(
        Map.entry(
            "constraints", value.constraints().stream().map(StoredHighlights::fields).toList()),
        Map.entry("limits", value.limits().stream().map(StoredHighlights::fields).toList()),
        Map.entry("states", value.states().stream().map(StoredHighlights::fields).toList()),
        Map.entry("inputs", value.inputs().stream().map(StoredHighlights::fields).toList()),
        Map.entry("outputs", value.outputs().stream().map(StoredHighlights::fields).toList()),
        Map.entry("proof", value.proof().stream().map(StoredHighlights::fields).toList()),
        Map.entry("conflicts", value.conflicts().stream().map(StoredHighlights::fields).toList()),
        Map.entry("families", fields(value.families())),
        Map.entry("plan", fields(value.plan())),
        Map.entry("tree", fields(value.tree())),
        Map.entry("repair", fields(value.repair())));
  }

  private static PricedConstraint readPricedConstraint(JsonNode node) {
    return new PricedConstraint(
        node.path("name").asText(),
        node.path("scenario").asInt(),
        node.path("step").asInt(),
        node.path("activity").asDouble(),
        node.path("price").asDouble());
  }

  private static Map<String, Object> fields(PricedConstraint value) {
    return Map.of(
        "name",
        value.name(),
        "scenario",
        value.scenario(),
        "step",
        value.step(),
        "activity",
        value.activity(),
        "price",
        value.price());
  }

  private static Trajectory readTrajectory(JsonNode node) {
    return new Trajectory(
        node.path("name").asText(),
        node.path("scenario").asInt(),
        node.path("reach").asDouble(),
        numbers(node.path("steps")).stream().mapToDouble(Double::doubleValue).toArray(),
        numbers(node.path("values")).stream().mapToDouble(Double::doubleValue).toArray(),
        numbers(node.path("lower")),
        numbers(node.path("upper")));
  }

  private static Map<String, Object> fields(Trajectory value) {
    return Map.of(
        "name",
        value.name(),
        "scenario",
        value.scenario(),
        "reach",
        value.reach(),
        "steps",
        value.steps(),
        "values",
        value.values(),
        "lower",
        value.lower(),
        "upper",
        value.upper());
  }

  private static CertificateEntry readCertificateEntry(JsonNode node) {
    return new CertificateEntry(
        node.path("name").asText(), node.path("scenario").asInt(), node.path("value").asDouble());
  }

  private static Map<String, Object> fields(CertificateEntry value) {
    return Map.of("name", value.name(), "scenario", value.scenario(), "value", value.value());
  }

  private static ConflictingBound readConflictingBound(JsonNode node) {
    return new ConflictingBound(
        node.path("name").asText(),
        node.path("scenario").asInt(),
        node.path("kind").asText(),
        node.path("side").asText(),
        node.path("change").asDouble());
  }

  private static Map<String, Object> fields(ConflictingBound value) {
    return Map.of(
        "name",
        value.name(),
        "scenario",
        value.scenario(),
        "kind",
        value.kind(),
        "side",
        value.side(),
        "change",
        value.change());
  }

  private static ConflictFamilies readFamilies(JsonNode node) {
    return new ConflictFamilies(
        node.path("scenario").asInt(),
        node.path("bounds").asLong(),
        list(node.path("families"), StoredHighlights::readFamily));
  }

  private static Map<String, Object> fields(ConflictFamilies value) {
    return Map.of(
        "scenario",
        value.scenario(),
        "bounds",
        value.bounds(),
        "families",
        value.families().stream().map(StoredHighlights::fields).toList());
  }

  private static ConflictFamilies.Family readFamily(JsonNode node) {
    return new ConflictFamilies.Family(
        node.path("name").asText(),
        node.path("bounds").asLong(),
        node.path("firstStep").asInt(),
        node.path("lastStep").asInt(),
        readConflictingBound(node.path("example")));
  }

  private static Map<String, Object> fields(ConflictFamilies.Family value) {
    return Map.of(
        "name",
        value.name(),
        "bounds",
        value.bounds(),
        "firstStep",
        value.firstStep(),
        "lastStep",
        value.lastStep(),
        "example",
        fields(value.example()));
  }

  private static PlanSummary readPlan(JsonNode node) {
    return new PlanSummary(
        node.path("scenario").asInt(),
        node.path("hasStart").asBoolean(),
        list(node.path("costs"), StoredHighlights::readNameFamily),
        list(node.path("binding"), StoredHighlights::readNameFamily),
        list(node.path("changes"), StoredHighlights::readNameFamily));
  }

  private static Map<String, Object> fields(PlanSummary value) {
    return Map.of(
        "scenario",
        value.scenario(),
        "hasStart",
        value.hasStart(),
        "costs",
        value.costs().stream().map(StoredHighlights::fields).toList(),
        "binding",
        value.binding().stream().map(StoredHighlights::fields).toList(),
        "changes",
        value.changes().stream().map(StoredHighlights::fields).toList());
  }

  private static PlanSummary.NameFamily readNameFamily(JsonNode node) {
    return new PlanSummary.NameFamily(
        node.path("name").asText(),
        node.path("count").asLong(),
        node.path("sum").asDouble(),
        readExample(node.path("largest")));
  }

  private static Map<String, Object> fields(PlanSummary.NameFamily value) {
    return Map.of(
        "name",
        value.name(),
        "count",
        value.count(),
        "sum",
        value.sum(),
        "largest",
        fields(value.largest()));
  }

  private static PlanSummary.Example readExample(JsonNode node) {
    return new PlanSummary.Example(
        node.path("name").asText(),
        node.path("size").asDouble(),
        node.path("first").asDouble(),
        node.path("second").asDouble());
  }

  private static Map<String, Object> fields(PlanSummary.Example value) {
    return Map.of(
        "name",
        value.name(),
        "size",
        value.size(),
        "first",
        value.first(),
        "second",
        value.second());
  }

  private static TreeSummary readTree(JsonNode node) {
    return new TreeSummary(
        list(node.path("decision"), StoredHighlights::readNamedAmount),
        node.path("decisions").asInt(),
        numbers(node.path("percentiles")).stream().mapToDouble(Double::doubleValue).toArray(),
        node.path("mean").asDouble(),
        node.path("level").asDouble(),
        node.path("tailMean").asDouble(),
        list(node.path("worst"), StoredHighlights::readNamedAmount),
        list(node.path("atFault"), JsonNode::asText),
        node.path("faults").asInt());
  }

  private static Map<String, Object> fields(TreeSummary value) {
    return Map.of(
        "decision",
        value.decision().stream().map(StoredHighlights::fields).toList(),
        "decisions",
        value.decisions(),
        "percentiles",
        value.percentiles(),
        "mean",
        value.mean(),
        "level",
        value.level(),
        "tailMean",
        value.tailMean(),
        "worst",
        value.worst().stream().map(StoredHighlights::fields).toList(),
        "atFault",
        value.atFault(),
        "faults",
        value.faults());
  }

  private static TreeSummary.NamedAmount readNamedAmount(JsonNode node) {
    return new TreeSummary.NamedAmount(node.path("name").asText(), node.path("amount").asDouble());
  }

  private static Map<String, Object> fields(TreeSummary.NamedAmount value) {
    return Map.of("name", value.name(), "amount", value.amount());
  }

  private static RepairSummary readRepair(JsonNode node) {
    return new RepairSummary(
        node.path("scenario").asInt(),
        node.path("bounds").asLong(),
        node.path("cost").asDouble(),
        list(node.path("largest"), StoredHighlights::readConflictingBound));
  }

  private static Map<String, Object> fields(RepairSummary value) {
    return Map.of(
        "scenario",
        value.scenario(),
        "bounds",
        value.bounds(),
        "cost",
        value.cost(),
        "largest",
        value.largest().stream().map(StoredHighlights::fields).toList());
  }
}
