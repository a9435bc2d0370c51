package org.dualsplit.internal.app.run;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.dualsplit.internal.io.Location;

/** A JSON object in the making. It uses only Jackson's streams, which load in a moment. */
final class JsonObject {
  private static final JsonFactory FACTORY = new JsonFactory();

  private final Map<String, Object> members = new LinkedHashMap<>();

  /** A value is a text, a number, a boolean, a list or another object; infinity is written null. */
  JsonObject put(String key, Object value) {
    members.put(key, value);
    return this;
  }

  void write(Location file) throws IOException {
    try (JsonGenerator out = FACTORY.createGenerator(file.create()).useDefaultPrettyPrinter()) {
      write(out, this);
      out.writeRaw('\n');
    }
  }

  private static void write(JsonGenerator out, Object value) throws IOException {
    if (value instanceof JsonObject object) {
      out.writeStartObject();
      for (Map.Entry<String, Object> member : object.members.entrySet()) {
        out.writeFieldName(member.getKey());
        write(out, member.getValue());
      }
      out.writeEndObject();
    } else if (value instanceof List<?> list) {
      out.writeStartArray();
      for (Object item : list) {
        write(out, item);
      }
      out.writeEndArray();
    } else {
      out.writeObject(value instanceof Double number && !Double.isFinite(number) ? null : value);
    }
  }

  /** The list of texts under a key of a file's outermost object; empty where there is none. */
  static List<String> texts(Location file, String key) throws IOException {
    List<String> texts = new ArrayList<>();
    try (JsonParser in = FACTORY.createParser(file.open())) {
      in.nextToken();
      while (in.nextToken() == JsonToken.FIELD_NAME) {
        boolean wanted = in.currentName().equals(key);
        if (in.nextToken() == JsonToken.START_ARRAY && wanted) {
          while (in.nextToken() == JsonToken.VALUE_STRING) {
            texts.add(in.getText());
          }
          break;
        }
        in.skipChildren();
      }
    }
    return texts;
  }
}
