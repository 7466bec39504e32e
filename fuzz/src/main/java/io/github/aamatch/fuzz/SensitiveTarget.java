package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.requireEqual;
import static io.github.aamatch.fuzz.Harness.unlessRefused;

import io.github.aamatch.analyze.sensitive.SensitiveEntry;
import io.github.aamatch.analyze.sensitive.SensitiveKind;
import io.github.aamatch.analyze.sensitive.SensitiveList;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.io.TextFiles;
import java.util.List;

/** Lists of sensitive paths. */
public final class SensitiveTarget {
  private static final SensitiveList SENSITIVE = SensitiveList.standard();

  private SensitiveTarget() {}

  /** Adds the input to the standard list. */
  public static void fuzzerTestOneInput(byte[] data) {
    unlessRefused(() -> check(SENSITIVE.with("input", TextFiles.decode(data), Harness.LIMITS)));
  }

  private static SensitiveList check(SensitiveList list) {
    for (SensitiveKind kind : SensitiveKind.values()) {
      List<SensitiveEntry> entries = list.entries(kind);
      for (SensitiveEntry added : entries.subList(SENSITIVE.entries(kind).size(), entries.size())) {
        byte[] path = Bytes.encode(added.glob());
        requireEqual(
            entries.stream().anyMatch(entry -> entry.pattern().matches(path)),
            list.paths(kind).match(added.glob()) != null,
            "the automaton matches what the entries do");
      }
    }
    return list;
  }
}
