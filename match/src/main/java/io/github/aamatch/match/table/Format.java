package io.github.aamatch.match.table;

/** The numbers of the YYTH format. Everything in a table set is big-endian. */
public final class Format {
  /** The first four bytes of a table set. */
  public static final int MAGIC = 0x1B5E783D;

  /** In a base entry: a byte without a slot of its own is retried from the default state. */
  public static final int DIFF_ENCODED = 0x80000000;

  /** In a base entry: the slot before the state's first holds its out-of-band transition. */
  public static final int OUT_OF_BAND = 0x20000000;

  /** The part of a base entry that indexes the next and check tables. */
  public static final int BASE_INDEX = 0x00FFFFFF;

  static final int HEADER_DIFF_ENCODED = 1;
  static final int HEADER_OUT_OF_BAND = 2;

  static final int MIN_HEADER_SIZE = 16;
  static final int HEADER_SIZE_FIELD = 4;
  static final int HEADER_FLAGS_FIELD = 12;

  static final int TABLE_HEADER_SIZE = 12;
  static final int TABLE_WIDTH_FIELD = 2;
  static final int TABLE_LENGTH_FIELD = 8;

  /** The number of slots that every state spans, from its base index. */
  static final int ALPHABET = 256;

  private Format() {}

  /** Returns the bytes that a table takes, with its header and its padding. */
  static long tableSize(long entries, int width) {
    return (TABLE_HEADER_SIZE + entries * width + 7) & ~7L;
  }
}
