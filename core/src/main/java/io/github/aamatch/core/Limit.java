package io.github.aamatch.core;

import io.github.aamatch.core.internal.Messages;

/** One bound on the memory or work that input may claim. More may be added. */
public enum Limit {
  /** Bytes in a packed file, in all that an archive expands to, or in one line of a log. */
  FILE_BYTES(256L << 20),
  /** Entries in one archive or directory tree. */
  ARCHIVE_ENTRIES(100_000),
  /** Profiles in one packed stream, nodes in a feature tree, or entries in one file of lines. */
  ITEMS(100_000),
  /** Bytes in a text file, and in policy after includes and variables are expanded. */
  TEXT_BYTES(64L << 20),
  /** Includes within includes. */
  INCLUDE_DEPTH(64),
  /** Depth of braces in a glob, of blocks in policy, and of JSON. */
  NESTING(256),
  /** Steps taken to build one automaton: each is a transition handled or a byte claimed. */
  COMPILE_WORK(200_000_000L),
  /** Steps taken to compare, search or decompile one profile. */
  ANALYSIS_WORK(2_000_000_000L),
  /** Distinct requests in one log that is explained. */
  LOG_REQUESTS(150_000),
  /** Bytes of faster tables derived for one file's automata. Past it a compact walker serves. */
  DERIVED_BYTES(64L << 20),
  /** Bytes in one log, once it is decompressed. It is read as a stream, so they take only time. */
  LOG_BYTES(16L << 30);

  private final long standard;

  Limit(long standard) {
    this.standard = standard;
  }

  long standard() {
    return standard;
  }

  /** Returns the name that messages and the {@code --limit} flag use, such as "file-bytes". */
  @Override
  public String toString() {
    return Messages.word(this);
  }
}
