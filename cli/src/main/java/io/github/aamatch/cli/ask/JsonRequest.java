package io.github.aamatch.cli.ask;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.github.aamatch.core.internal.Messages;
import io.github.aamatch.core.io.TextFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One line of {@code batch --json}. Even a faulty one gives its id, if that can be read. */
final class JsonRequest {
  private static final JsonFactory JSON = new JsonFactory();
  private static final int LONGEST_KEY_SHOWN = 100;

  final Set<String> keys = new HashSet<>();

  /** A string or a number. */
  @Nullable Object id;

  String label = "";
  boolean owner;

  /** The request, if it is one string; it is then written as in a file of expectations. */
  @Nullable String text;

  /** The request, if it is an array of {@code query}'s arguments. */
  final List<String> words = new ArrayList<>();

  /** The first thing that is wrong with the line. */
  @Nullable String fault;

  /** Reads a line, in which {@code owner} holds unless it says otherwise. */
  JsonRequest(byte[] bytes, boolean owner) {
    this.owner = owner;
    String line = new String(bytes, UTF_8);
    if (!Arrays.equals(line.getBytes(UTF_8), bytes) || line.indexOf('\0') >= 0) {
      fault = "this is not UTF-8 text; in a name, write a byte such as 0xE9 as \\udce9";
      return;
    }
    try (JsonParser json = JSON.createParser(line.replaceFirst("^\uFEFF", " "))) {
      if (json.nextToken() != JsonToken.START_OBJECT) {
        fault =
            "expected an object on one line, such as {\"label\": \"web\", \"request\": \"/a r\"}";
        return;
      }
      while (json.nextToken() == JsonToken.FIELD_NAME) {
        member(json.currentName(), json);
        json.skipChildren();
      }
      require(json.nextToken() == null, "text follows the object; give one request a line");
      require(keys.contains("label"), "the key \"label\" is missing");
      require(keys.contains("request"), "the key \"request\" is missing");
    } catch (JsonProcessingException e) {
      fault = notJson(e, line);
    } catch (NumberFormatException e) {
      fault = "the id is out of range";
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String notJson(JsonProcessingException e, String line) {
    // The library goes on to name its own settings, which are of no use here.
    String reason =
        e.getOriginalMessage()
            .split(" \\((for|start marker|not recognized)|: enable |, from `", -1)[0];
    String where = e.getLocation() == null ? "" : " at column " + e.getLocation().getColumnNr();
    String lookalike =
        line.codePoints()
            .filter(TextFiles::isLookalike)
            .mapToObj(c -> "; the line holds " + TextFiles.describe(c))
            .findFirst()
            .orElse("");
    return "this is not JSON" + where + ": " + reason + lookalike;
  }

  private void member(String key, JsonParser json) throws IOException {
    String quoted = '"' + Messages.shorten(key, LONGEST_KEY_SHOWN) + '"';
    require(keys.add(key), "the key " + quoted + " is given twice");
    JsonToken value = json.nextToken();
    switch (key) {
      case "id" -> {
        require(value.isScalarValue() && !value.isBoolean(), "\"id\" must be a string or a number");
        if (value == JsonToken.VALUE_STRING) {
          id = json.getText();
        } else if (value.isNumeric()) {
          id = json.getDecimalValue();
        }
      }
      case "label" -> label = string(json, "\"label\" must be a string");
      case "owner" -> {
        require(value.isBoolean(), "\"owner\" must be true or false");
        owner = value == JsonToken.VALUE_TRUE;
      }
      case "request" -> {
        String expected = "\"request\" must be a string or an array of strings";
        if (value != JsonToken.START_ARRAY) {
          text = string(json, expected);
        }
        while (value == JsonToken.START_ARRAY && json.nextToken() != JsonToken.END_ARRAY) {
          words.add(string(json, expected));
          json.skipChildren();
        }
      }
      default ->
          require(false, "unknown key " + quoted + "; there are label, request, owner and id");
    }
  }

  private String string(JsonParser json, String expected) throws IOException {
    require(json.currentToken() == JsonToken.VALUE_STRING, expected);
    String string = json.getText();
    // Encoding would make a question mark of it, and so ask about another name.
    require(
        string
            .codePoints()
            .noneMatch(
                c -> Character.getType(c) == Character.SURROGATE && (c < 0xDC80 || c > 0xDCFF)),
        "half of a surrogate pair stands alone; only \\udc80 to \\udcff may, each for a byte");
    return string;
  }

  private void require(boolean holds, String message) {
    if (!holds && fault == null) {
      fault = message;
    }
  }
}
