package io.github.aamatch.analyze.log;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.Bytes;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;

/**
 * The lines of a log, of which only those that are asked for are decoded. It holds one buffer,
 * however long the log or its lines are.
 *
 * <p>Records are found by sampling q-grams. Every mark has seven bytes, so wherever it lies, it
 * holds one of the four-byte words into which the buffer divides. A hash table of the marks' words
 * rules out nearly all of those with one look each.
 */
final class LogLines {
  /** Some part of every form of record, and of the kernel's note on records that it left out. */
  private static final List<String> MARKS =
      List.of(
          "pparmor", "peratio", "rofile:", "DENIED ", "ALLOWED", "AUDIT  ", "REJECTI", "PERMITT",
          "DITING ", "tk_skb:");

  private static final int MARK_BYTES = 7;
  private static final int WORDS_PER_MARK = MARK_BYTES - Integer.BYTES + 1;
  private static final int HASH_BITS = 14;

  /** The kernel's records are under 9 KiB, and a path in hex takes twice its length. */
  private static final int BUFFER = 256 << 10;

  /** How much of what comes before a line stays in the buffer. */
  private static final int LOOK_BACK = 256;

  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long LOW_BITS = 0x7F7F7F7F7F7F7F7FL;
  private static final byte[] ALL_MARKS = String.join("", MARKS).getBytes(ISO_8859_1);

  /** By hash, one more than the offset of a word in {@link #ALL_MARKS}; no two words collide. */
  private static final byte[] WORDS = new byte[1 << HASH_BITS];

  static {
    ByteBuffer marks = ByteBuffer.wrap(ALL_MARKS).order(ByteOrder.LITTLE_ENDIAN);
    for (int at = 0; at < ALL_MARKS.length; at++) {
      if (at % MARK_BYTES < WORDS_PER_MARK) {
        int slot = hash(marks.getInt(at));
        if (WORDS[slot] != 0) {
          throw new AssertionError("two words of the marks collide");
        }
        WORDS[slot] = (byte) (at + 1);
      }
    }
  }

  private final InputStream in;
  private final String name;
  private final Limits limits;

  /** How many bytes have been read, and how many of the current line were in earlier pieces. */
  private long total;

  private long lineBytes;

  /** With room for a long of zeros after the limit. */
  private final byte[] buffer = new byte[BUFFER + Long.BYTES];

  /** LF, or CR if the log starts without any LF. */
  private final byte separator;

  private final boolean binary;

  /** The current line is from start to end, and the buffer is filled up to limit. */
  private int start;

  private int end;
  private int limit;

  /** Where the next line starts, or -1 if there is none. */
  private int next;

  private long number;

  /** How many separators the last search for a mark passed over. */
  private int passed;

  /** Whether the current line goes on in the next. */
  private boolean cut;

  /** Takes UTF-8, or any bytes in which ASCII stands for itself. */
  LogLines(InputStream in, String name, Limits limits) throws IOException {
    this.in = in;
    this.name = name;
    this.limits = limits;
    fill();
    String head = new String(buffer, 0, limit, ISO_8859_1);
    this.separator = (byte) (head.indexOf('\n') < 0 && head.indexOf('\r') >= 0 ? '\r' : '\n');
    this.binary = head.indexOf(0) >= 0;
  }

  private static int hash(int word) {
    return (word * 0x9E3779B1) >>> (Integer.SIZE - HASH_BITS);
  }

  /** Moves to the next line, and tells whether there was one. */
  boolean advance() throws IOException {
    if (next < 0) {
      return false;
    }
    number += cut ? 0 : 1;
    lineBytes = cut ? lineBytes : 0;
    start = next;
    cut = false;
    for (end = lineEnd(); end == limit; end = lineEnd()) {
      if (limit == BUFFER && start <= LOOK_BACK) {
        cutLongLine();
        return true;
      } else if (!fill()) {
        end = limit;
        next = -1;
        return start < limit;
      }
    }
    next = end + 1;
    return true;
  }

  /**
   * Moves on until the current line may be, or begin, one of AppArmor's records, and tells whether
   * there is such a line.
   */
  boolean skipToMarked() throws IOException {
    for (int mark = findMark(); mark >= end; mark = findMark()) {
      if (next < 0) {
        return false;
      }
      if (passed > 0) {
        int to = mark;
        while (buffer[to - 1] != separator) {
          to--;
        }
        number += passed - (cut ? 0 : 1);
        next = to;
        lineBytes = 0;
      }
      if (!advance()) {
        return false;
      }
    }
    return true;
  }

  /** Returns an offset in the first mark from the current line on, or the limit. */
  private int findMark() {
    passed = 0;
    for (int at = findWord(start); at < limit; at = findWord(at + Integer.BYTES)) {
      int word = WORDS[hash((int) (long) LONGS.get(buffer, at))] - 1;
      int from = at - word % MARK_BYTES;
      int mark = word - word % MARK_BYTES;
      if (word >= 0
          && from >= start
          && Arrays.equals(buffer, from, from + MARK_BYTES, ALL_MARKS, mark, mark + MARK_BYTES)) {
        return at;
      }
      passed += Integer.bitCount((int) separators((long) LONGS.get(buffer, at)));
    }
    return limit;
  }

  /** Passes over eight bytes at a time while neither word of them can be a mark's. */
  private int findWord(int from) {
    byte[] bytes = buffer;
    int count = 0;
    int at = from;
    for (int to = limit; at < to; at += Long.BYTES) {
      long two = (long) LONGS.get(bytes, at);
      if ((WORDS[hash((int) two)] | WORDS[hash((int) (two >>> Integer.SIZE))]) != 0) {
        break;
      }
      count += Long.bitCount(separators(two));
    }
    passed += count;
    return at;
  }

  /** Returns the top bit of each byte that is a separator. */
  private long separators(long eight) {
    long bytes = eight ^ (separator * 0x0101010101010101L);
    return ~(((bytes & LOW_BITS) + LOW_BITS) | bytes | LOW_BITS);
  }

  private int lineEnd() {
    for (int at = start; at < limit; at += Long.BYTES) {
      long found = separators((long) LONGS.get(buffer, at));
      if (found != 0) {
        return Math.min(limit, at + Long.numberOfTrailingZeros(found) / Byte.SIZE);
      }
    }
    return limit;
  }

  /** Hands a line that fills the buffer out in pieces, each of which ends before a record. */
  private void cutLongLine() {
    int record = new String(buffer, 0, limit, ISO_8859_1).lastIndexOf(LogRecord.START);
    end = record > BUFFER / 2 ? record : BUFFER - LOOK_BACK;
    next = end;
    cut = true;
    limits.check(Limit.FILE_BYTES, lineBytes += end - start, name + ": line " + number);
  }

  private boolean fill() throws IOException {
    int from = Math.max(0, start - LOOK_BACK);
    System.arraycopy(buffer, from, buffer, 0, limit - from);
    start -= from;
    limit -= from;
    int read = in.readNBytes(buffer, limit, BUFFER - limit);
    limit += read;
    limits.check(Limit.LOG_BYTES, total += read, name);
    Arrays.fill(buffer, limit, limit + Long.BYTES, (byte) 0);
    return read > 0;
  }

  boolean isEmpty() {
    return start == end || (start + 1 == end && buffer[start] == '\r');
  }

  /** Returns the number of the line, counted from 1. */
  long number() {
    return number;
  }

  /** Returns the line, without its end, as {@link Bytes} decodes it. */
  String text() {
    int to = end;
    while (to > start && buffer[to - 1] == '\r') {
      to--;
    }
    return Bytes.decode(buffer, start, to - start);
  }

  /** Returns the end of the line before this one. */
  String before() {
    int from = Math.max(0, start - LOOK_BACK);
    String text = Bytes.decode(buffer, from, start - from).stripTrailing();
    return text.substring(text.lastIndexOf(separator) + 1);
  }

  /** Tells whether the log has NULs near its start. */
  boolean looksBinary() {
    return binary;
  }
}
