package io.github.aamatch.pack;

import io.github.aamatch.core.Limits;
import io.github.aamatch.pack.automata.Automaton;
import io.github.aamatch.pack.automata.AutomatonBuilder;
import io.github.aamatch.pack.automata.IntArrays;
import io.github.aamatch.pack.glob.Globs;
import io.github.aamatch.pack.glob.ParsedGlob;
import io.github.aamatch.pack.tables.MatchLists;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Compiles the tables of one {@link GlobSet}. */
final class GlobSetCompiler {

  /** A glob with its place among those added. */
  private record Entry(int index, String text, ParsedGlob glob, int minLength) {
    @Override
    public String toString() {
      return Globs.quote(text);
    }
  }

  /** The places of some globs in the order of specificity, ascending. */
  private static final class Ranks {
    private final int[] ranks;

    Ranks(int... ranks) {
      this.ranks = ranks;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Ranks that && Arrays.equals(ranks, that.ranks);
    }

    @Override
    public int hashCode() {
      int hash = 0;
      for (int rank : ranks) {
        hash = (hash + rank + 1) * 0x9E3779B1;
      }
      return hash;
    }
  }

  private static final Comparator<Entry> MOST_SPECIFIC_FIRST =
      Comparator.comparing((Entry entry) -> !entry.glob().exact())
          .thenComparingInt(entry -> -entry.glob().pattern().prefixLength())
          .thenComparingInt(entry -> -entry.minLength());

  private final Limits limits;
  private final AutomatonBuilder<Ranks, Entry> builder;

  GlobSetCompiler(Limits limits) {
    this.limits = limits;
    this.builder = new AutomatonBuilder<>("the glob set", limits, this::merge);
  }

  byte[] compile(List<String> globs) {
    List<Entry> entries = new ArrayList<>(globs.size());
    for (String text : globs) {
      ParsedGlob glob = Globs.parse(text, limits);
      entries.add(new Entry(entries.size(), text, glob, glob.pattern().minLength()));
    }
    entries.sort(MOST_SPECIFIC_FIRST);
    for (int rank = 0; rank < entries.size(); rank++) {
      builder.add(entries.get(rank).glob().pattern(), new Ranks(rank), entries.get(rank));
    }
    Automaton<Ranks> automaton = builder.build(ranks -> ranks, new Ranks());
    List<int[]> lists = new ArrayList<>();
    for (Ranks label : automaton.labels()) {
      int[] numbers = new int[label.ranks.length];
      Arrays.setAll(numbers, i -> entries.get(label.ranks[i]).index() + 1);
      lists.add(numbers);
    }
    return MatchLists.pack(automaton, lists, globs.size());
  }

  private Ranks merge(Ranks first, Ranks second) {
    builder.spend((long) Integer.BYTES * (first.ranks.length + second.ranks.length));
    return new Ranks(IntArrays.union(first.ranks, second.ranks));
  }
}
