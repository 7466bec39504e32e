package io.github.aamatch.analyze.search;

import io.github.aamatch.match.table.ByteClasses;
import io.github.aamatch.match.table.TableSet;
import org.jspecify.annotations.Nullable;

/** Reads along in a table set. State 0 is never left. */
public final class TableTrack implements Track {
  /** Stays in state 0. */
  public static final TableTrack DEAD = new TableTrack(null, new int[256], 0);

  private final @Nullable TableSet tables;
  private final int[] classes;
  private final int start;

  private TableTrack(@Nullable TableSet tables, int[] classes, int start) {
    this.tables = tables;
    this.classes = classes;
    this.start = start;
  }

  /** Returns a track from a state, in time linear in the size of the tables. */
  public static TableTrack of(TableSet tables, int start) {
    ByteClasses found = tables.byteClasses();
    int[] classes = new int[256];
    for (int b = 0; b < 256; b++) {
      classes[b] = found.classOf(b);
    }
    return new TableTrack(tables, classes, start);
  }

  /** Returns a track in the same tables from another state, at no cost. */
  public TableTrack from(int state) {
    return new TableTrack(tables, classes, state);
  }

  @Override
  public int start() {
    return start;
  }

  @Override
  public int next(int state, int value) {
    return state == 0 || tables == null ? 0 : tables.next(state, value);
  }

  @Override
  public int classOf(int value) {
    return classes[value];
  }
}
