package io.github.aamatch.web;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.teavm.jso.JSObject;
import org.teavm.jso.core.JSArray;
import org.teavm.jso.core.JSBoolean;
import org.teavm.jso.core.JSMapLike;
import org.teavm.jso.core.JSNumber;
import org.teavm.jso.core.JSObjects;
import org.teavm.jso.core.JSString;
import org.teavm.jso.typedarrays.Int8Array;

/** Builds a plain JavaScript object, which a worker can post to its page. */
final class Reply {
  private final JSMapLike<JSObject> fields = JSObjects.create();

  /** Adds a string, an int, a boolean, bytes, a reply or a list of these. Null is left out. */
  Reply put(String name, @Nullable Object value) {
    if (value != null) {
      fields.set(name, convert(value));
    }
    return this;
  }

  JSObject toJs() {
    return fields;
  }

  private static JSObject convert(Object value) {
    if (value instanceof Reply reply) {
      return reply.fields;
    } else if (value instanceof Integer number) {
      return JSNumber.valueOf(number.intValue());
    } else if (value instanceof Boolean flag) {
      return JSBoolean.valueOf(flag.booleanValue());
    } else if (value instanceof byte[] bytes) {
      return Int8Array.copyFromJavaArray(bytes);
    } else if (value instanceof List<?> items) {
      JSArray<JSObject> array = new JSArray<>();
      for (Object item : items) {
        array.push(convert(item));
      }
      return array;
    }
    return JSString.valueOf((String) value);
  }
}
