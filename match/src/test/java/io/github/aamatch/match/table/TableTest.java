package io.github.aamatch.match.table;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

class TableTest {
  private static final int LENGTH = 11;

  @Test
  void findsAnEntryAtOrAboveAnyBoundInAnyPlace() {
    for (int bound : new int[] {1, 2, 255, 256, 0x7FFF, 0x8000, 0x8001, 0xFFFF}) {
      for (int entry : new int[] {0, bound - 1, bound, 0x7FFF, 0x8000, 0xFFFF}) {
        for (int place = 0; place < LENGTH; place++) {
          ByteBuffer set = ByteBuffer.allocate(Format.TABLE_HEADER_SIZE + 2 * LENGTH);
          set.position(Format.TABLE_HEADER_SIZE);
          for (int i = 0; i < LENGTH; i++) {
            set.putShort((short) (i == place ? entry : bound - 1));
          }
          Table table = new Table(TableKind.NEXT, set, 0, 2, LENGTH);
          for (int from = 0; from <= LENGTH; from++) {
            assertEquals(
                entry >= bound && from <= place ? place : -1, table.firstAtLeast(bound, from));
          }
        }
      }
    }
  }
}
