package io.github.aamatch.match.stream;

/** The byte that gives an element's type. Any element may follow a {@link #NAME}. */
final class Tag {
  static final int U8 = 0;
  static final int U16 = 1;
  static final int U32 = 2;
  static final int U64 = 3;
  static final int NAME = 4;
  static final int STRING = 5;
  static final int BLOB = 6;
  static final int STRUCT = 7;
  static final int STRUCT_END = 8;
  static final int ARRAY = 11;
  static final int ARRAY_END = 12;

  private Tag() {}

  /** Returns the bytes in a number whose tag is one of {@link #U8} to {@link #U64}. */
  static int width(int tag) {
    return 1 << tag;
  }
}
