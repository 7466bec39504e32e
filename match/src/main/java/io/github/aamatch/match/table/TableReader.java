package io.github.aamatch.match.table;

import java.nio.ByteBuffer;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the tables in a table set and checks their headers, as Linux does in {@code aa_dfa_unpack}
 * and {@code unpack_table}.
 */
final class TableReader {
  private final ByteBuffer in;
  private final long origin;
  private final TableRequirements expect;
  private final FaultList faults;
  private final Map<TableKind, Table> found = new EnumMap<>(TableKind.class);

  private TableReader(ByteBuffer bytes, long origin, TableRequirements expect, FaultList faults) {
    this.faults = faults;
    this.in = bytes;
    this.origin = origin;
    this.expect = expect;
  }

  /**
   * Frames {@code bytes}, which the result keeps. Returns null after a fault that leaves a table
   * unknown.
   *
   * @param origin the offset that refusals report for the first byte
   */
  static @Nullable Tables read(
      ByteBuffer bytes, long origin, TableRequirements expect, FaultList faults) {
    return new TableReader(bytes, origin, expect, faults).readSet();
  }

  private @Nullable Tables readSet() {
    if (in.limit() < Format.MIN_HEADER_SIZE) {
      fault(
          0,
          null,
          "table set is cut short: its header needs 16 bytes, but there are " + in.limit());
      return null;
    }
    if (in.getInt(0) != Format.MAGIC) {
      String reason = "table set starts with 0x%x, not with the YYTH magic 0x1b5e783d";
      fault(0, null, reason.formatted(in.getInt(0)));
      return null;
    }
    long headerSize = u32(Format.HEADER_SIZE_FIELD);
    if (headerSize > in.limit()) {
      fault(
          Format.HEADER_SIZE_FIELD,
          null,
          "table set header claims " + headerSize + " bytes, but there are " + in.limit());
      return null;
    }
    int flags = in.getChar(Format.HEADER_FLAGS_FIELD);
    if ((flags & ~(Format.HEADER_DIFF_ENCODED | Format.HEADER_OUT_OF_BAND)) != 0) {
      fault(
          Format.HEADER_FLAGS_FIELD,
          null,
          "table set header has unknown flags: 0x" + Integer.toHexString(flags));
    }
    // The kernel ignores the header's total size and version, and reads tables up to the last byte.
    for (int at = (int) headerSize; at < in.limit(); ) {
      int size = readTable(at);
      if (size == 0) {
        return null;
      }
      at += size;
    }
    Table accept = required(TableKind.ACCEPT);
    Table accept2 =
        expect.accept2() == TableRequirements.Accept2.REQUIRED
            ? required(TableKind.ACCEPT2)
            : found.get(TableKind.ACCEPT2);
    Table base = required(TableKind.BASE);
    Table defaults = required(TableKind.DEFAULT);
    Table next = required(TableKind.NEXT);
    Table check = required(TableKind.CHECK);
    return accept == null || base == null || defaults == null || next == null || check == null
        ? null
        : new Tables(
            flags, accept, accept2, base, defaults, next, check, found.get(TableKind.EQUIVALENCE));
  }

  /** Records the table whose header is at {@code at}. Returns its size, or 0 if that is unknown. */
  private int readTable(int at) {
    int left = in.limit() - at;
    if (left < Format.TABLE_HEADER_SIZE) {
      fault(at, null, "table header is cut short: it needs 12 bytes, but " + left + " are left");
      return 0;
    }
    int id = in.getChar(at);
    TableKind kind = TableKind.withId(id);
    if (kind == null) {
      fault(at, null, "unknown table id " + id);
      return 0;
    }
    if (found.containsKey(kind)) {
      fault(at, kind, kind + " appears twice");
    }
    if (kind == TableKind.ACCEPT2 && expect.accept2() == TableRequirements.Accept2.FORBIDDEN) {
      fault(at, kind, kind + " is not allowed with this version of the permission table");
    }
    int width = in.getChar(at + Format.TABLE_WIDTH_FIELD);
    checkWidth(kind, width, at + Format.TABLE_WIDTH_FIELD);
    if (width != 1 && width != 2 && width != 4) {
      return 0;
    }
    long entries = u32(at + Format.TABLE_LENGTH_FIELD);
    if (entries == 0) {
      fault(at + Format.TABLE_LENGTH_FIELD, kind, kind + " is empty");
    }
    long size = Format.tableSize(entries, width);
    if (size > left) {
      String reason = "%s is cut short: %s entries need %s bytes, but %s are left";
      fault(at + Format.TABLE_LENGTH_FIELD, kind, reason.formatted(kind, entries, size, left));
      return 0;
    }
    found.putIfAbsent(kind, new Table(kind, in, at, width, (int) entries));
    return (int) size;
  }

  private void checkWidth(TableKind kind, int width, int at) {
    int usual =
        switch (kind) {
          case ACCEPT, ACCEPT2, BASE -> 4;
          case DEFAULT, NEXT, CHECK -> 2;
          case EQUIVALENCE -> 1;
        };
    boolean wideStates = usual == 2 && width == 4;
    if (wideStates && !expect.wideStates()) {
      fault(at, kind, kind + " has 32-bit states, but this kernel lacks the state32 feature");
    }
    if (width != usual && !wideStates) {
      fault(
          at,
          kind,
          kind + " has entries of " + width + " bytes, not " + (usual == 2 ? "2 or 4" : usual));
    }
  }

  /** Returns null if the table is missing or empty. */
  private @Nullable Table required(TableKind kind) {
    Table table = found.get(kind);
    if (table == null) {
      fault(in.limit(), kind, kind + " is missing");
    }
    return table == null || table.length == 0 ? null : table;
  }

  private long u32(int at) {
    return Integer.toUnsignedLong(in.getInt(at));
  }

  private void fault(int at, @Nullable TableKind kind, String reason) {
    faults.add(
        origin + at, reason, kind == null ? null : kind.word(), FaultList.NONE, FaultList.NONE);
  }
}
