package io.github.aamatch.cli.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A JSON object for {@code --json} output. The text is ASCII; a byte of a name that is not UTF-8
 * appears as a lone surrogate, U+DC80 to U+DCFF.
 */
public final class JsonObject {
  private final Map<String, @Nullable Object> fields = new LinkedHashMap<>();
  private Separators.Spacing beforeValue = Separators.Spacing.BOTH;

  /**
   * Adds a field. The value is null, a boolean, a number, a {@code JsonObject}, or an {@code
   * Optional} or {@code Iterable} of these; anything else is written as its {@code toString}.
   */
  public JsonObject put(String name, @Nullable Object value) {
    fields.put(name, value);
    return this;
  }

  /** Adds the fields of another object. */
  public void putAll(JsonObject other) {
    fields.putAll(other.fields);
  }

  /** Has {@link #print} put no space before a colon, as SARIF's own examples do. */
  JsonObject withTightColons() {
    beforeValue = Separators.Spacing.AFTER;
    return this;
  }

  /** Writes the object and a newline. */
  public void print(OutputStream out) {
    DefaultIndenter indenter = new DefaultIndenter("  ", "\n");
    print(
        out,
        new DefaultPrettyPrinter(
                Separators.createDefaultInstance().withObjectFieldValueSpacing(beforeValue))
            .withObjectIndenter(indenter)
            .withArrayIndenter(indenter));
  }

  /** Writes the object on one line. */
  public void printLine(OutputStream out) {
    print(out, null);
  }

  private void print(OutputStream out, @Nullable DefaultPrettyPrinter layout) {
    JsonFactory factory =
        JsonFactory.builder()
            .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .build();
    try (JsonGenerator json = factory.createGenerator(out)) {
      json.setPrettyPrinter(layout);
      write(json, this);
      json.writeRaw('\n');
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void write(JsonGenerator json, @Nullable Object value) throws IOException {
    if (value == null) {
      json.writeNull();
    } else if (value instanceof Boolean flag) {
      json.writeBoolean(flag);
    } else if (value instanceof Integer || value instanceof Long) {
      json.writeNumber(((Number) value).longValue());
    } else if (value instanceof BigDecimal number) {
      json.writeNumber(number);
    } else if (value instanceof Optional<?> optional) {
      write(json, optional.orElse(null));
    } else if (value instanceof JsonObject object) {
      json.writeStartObject();
      for (Map.Entry<String, @Nullable Object> field : object.fields.entrySet()) {
        json.writeFieldName(field.getKey());
        write(json, field.getValue());
      }
      json.writeEndObject();
    } else if (value instanceof Iterable<?> items && !(value instanceof Path)) {
      json.writeStartArray();
      for (Object item : items) {
        write(json, item);
      }
      json.writeEndArray();
    } else {
      json.writeString(value.toString());
    }
  }
}
