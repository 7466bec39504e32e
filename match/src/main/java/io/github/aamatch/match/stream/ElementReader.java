package io.github.aamatch.match.stream;

import io.github.aamatch.core.Errno;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.KernelBehaviour;
import io.github.aamatch.match.table.FaultList;
import org.jspecify.annotations.Nullable;

/**
 * Reads the stream's little-endian elements, and is the only class that indexes its bytes.
 *
 * <p>The kernel tries each element in turn ({@code aa_unpack_nameX}), so the {@code try} methods
 * consume nothing when the element is not there. Asking for a null name accepts an element under
 * any name or none.
 */
final class ElementReader {
  /** A slice of the stream. */
  record Span(int offset, int length) {}

  private final byte[] data;
  private final Dialect dialect;
  private int position;
  private String context = "";

  /** Takes the faults in tables, past which reading can go on. */
  final FaultList faults;

  /** Whether what is read may keep the data. */
  final boolean inPlace;

  ElementReader(byte[] data, boolean inPlace, Dialect dialect, FaultList faults) {
    this.inPlace = inPlace;
    this.faults = faults;
    this.data = data;
    this.dialect = dialect;
  }

  byte[] data() {
    return data;
  }

  int position() {
    return position;
  }

  void moveTo(int offset) {
    position = offset;
  }

  boolean atEnd() {
    return position >= data.length;
  }

  /** Names the profile that later refusals are about. */
  void about(@Nullable String profile) {
    faults.inProfile(profile);
    context = profile == null ? "" : "profile " + Bytes.printable(profile) + ": ";
  }

  /** Consumes an element's name and tag. */
  boolean tryTag(int tag, @Nullable String name) {
    int start = position;
    Span label = null;
    if (takeByte(Tag.NAME)) {
      label = chunk(2);
    }
    if ((name == null || isNamed(label, name)) && takeByte(tag)) {
      return true;
    }
    position = start;
    return false;
  }

  void tag(int tag, String what) {
    if (!tryTag(tag, null)) {
      throw missing(what);
    }
  }

  /** Consumes an element that is a tag and a number of {@code width} bytes. */
  @Nullable Long tryNumber(int tag, int width, @Nullable String name) {
    int start = position;
    if (tryTag(tag, name) && width <= data.length - position) {
      return take(width);
    }
    position = start;
    return null;
  }

  long number(int tag, String what) {
    Long value = tryNumber(tag, Tag.width(tag), null);
    if (value == null) {
      throw missing(what);
    }
    return value;
  }

  int u32(String what) {
    return (int) number(Tag.U32, what);
  }

  @Nullable Integer tryU32(@Nullable String name) {
    Long value = tryNumber(Tag.U32, 4, name);
    return value == null ? null : value.intValue();
  }

  /** Returns an array's length, as {@code aa_unpack_array} does. */
  int array(String what) {
    Long length = tryNumber(Tag.ARRAY, 2, null);
    if (length == null && dialect.has(KernelBehaviour.NEEDS_ARRAY_HEADERS)) {
      throw missing("the length of " + what);
    }
    return length == null ? 0 : length.intValue();
  }

  /** Consumes the end of an array and of the structure around it. */
  void endArray(String what) {
    tag(Tag.ARRAY_END, "the end of " + what);
    tag(Tag.STRUCT_END, "the end of " + what);
  }

  /** Returns a string without its final NUL. It may hold other NULs. */
  @Nullable String tryRawString(@Nullable String name) {
    int start = position;
    Span text = tryTag(Tag.STRING, name) ? chunk(2) : null;
    if (text == null || !endsInNul(text)) {
      position = start;
      return null;
    }
    return Bytes.decode(data, text.offset, text.length - 1);
  }

  /** Returns a string up to its first NUL. */
  @Nullable String tryString(@Nullable String name) {
    String text = tryRawString(name);
    int nul = text == null ? -1 : text.indexOf('\0');
    return text == null || nul < 0 ? text : text.substring(0, nul);
  }

  String string(String what) {
    String text = tryString(null);
    if (text == null) {
      throw missing(what);
    }
    return text;
  }

  @Nullable Span tryBlob(@Nullable String name) {
    int start = position;
    Span blob = tryTag(Tag.BLOB, name) ? chunk(4) : null;
    if (blob == null) {
      position = start;
    }
    return blob;
  }

  private boolean takeByte(int value) {
    if (atEnd() || data[position] != value) {
      return false;
    }
    position++;
    return true;
  }

  private long take(int width) {
    long value = 0;
    for (int i = 0; i < width; i++) {
      value |= (data[position++] & 0xFFL) << (8 * i);
    }
    return value;
  }

  /** Consumes a length of {@code width} bytes and that many bytes, if the stream holds them. */
  private @Nullable Span chunk(int width) {
    int start = position;
    long length = width <= data.length - position ? take(width) : Long.MAX_VALUE;
    if (length > data.length - position) {
      position = start;
      return null;
    }
    position += (int) length;
    return new Span(position - (int) length, (int) length);
  }

  private boolean endsInNul(Span text) {
    return text.length > 0 && data[text.offset + text.length - 1] == 0;
  }

  private boolean isNamed(@Nullable Span label, String name) {
    if (label == null || label.length <= name.length() || !endsInNul(label)) {
      return false;
    }
    for (int i = 0; i < name.length(); i++) {
      if (data[label.offset + i] != name.charAt(i)) {
        return false;
      }
    }
    return data[label.offset + name.length()] == 0;
  }

  /** Refuses the stream because of what stands where {@code what} should. */
  MalformedPolicyException missing(String what) {
    int start = position;
    Span label = takeByte(Tag.NAME) ? chunk(2) : null;
    boolean cutBlob = takeByte(Tag.BLOB) && chunk(4) == null;
    position = start;
    if (label == null || !endsInNul(label)) {
      return refuse(start, "expected " + what + (atEnd() ? ", but the input ends" : ""));
    }
    String field = Bytes.printable(Bytes.decode(data, label.offset, label.length - 1));
    if (!dialect.takesField(field)) {
      return refuse(start, dialect.lacks(field));
    }
    return refuse(
        start,
        cutBlob
            ? "the field " + field + " runs past the end of the input"
            : "expected " + what + ", but found the field " + field);
  }

  MalformedPolicyException refuse(long offset, String reason) {
    return refuse(offset, reason, Errno.EPROTO);
  }

  MalformedPolicyException refuse(long offset, String reason, Errno errno) {
    return new MalformedPolicyException(offset, context + reason, errno);
  }
}
