package io.github.aamatch.analyze.learn;

import io.github.aamatch.analyze.input.SearchPath;
import io.github.aamatch.analyze.sensitive.SensitiveList;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.kernel.Kernel;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The settings of a {@code Learner}, which changes only a fresh copy and then shares it. */
public final class LearnOptions {
  public SearchPath search = new SearchPath(List.of(), null);
  public Kernel kernel = Kernel.byDefault();
  public Limits limits = Limits.defaults();
  public SensitiveList sensitive;

  /** Whether rules go to the profile's {@code local/} file. */
  public boolean local;

  /** The one profile that, with its children, is to learn; null for all. */
  public @Nullable ProfileName only;

  public LearnOptions(SensitiveList sensitive) {
    this.sensitive = sensitive;
  }

  /** Returns a copy with a change made to it. */
  public LearnOptions with(Consumer<LearnOptions> change) {
    LearnOptions copy = new LearnOptions(sensitive);
    copy.search = search;
    copy.kernel = kernel;
    copy.limits = limits;
    copy.local = local;
    copy.only = only;
    change.accept(copy);
    return copy;
  }

  boolean selects(ProfileName name) {
    return only == null || (name + "//").startsWith(only + "//");
  }
}
