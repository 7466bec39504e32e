package io.github.aamatch.analyze.search;

import java.util.Arrays;

/** A growing list of ints, whose memory counts as work. */
final class Ints {
  private final Work work;
  private int[] values = new int[16];
  private int size;

  Ints(Work work) {
    this.work = work;
  }

  int size() {
    return size;
  }

  int get(int index) {
    return values[index];
  }

  void add(int value) {
    if (size == values.length) {
      work.claim((long) Integer.BYTES * size);
      values = Arrays.copyOf(values, Math.multiplyExact(size, 2));
    }
    values[size++] = value;
  }
}
