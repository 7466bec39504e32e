package io.github.aamatch.analyze.decompile.classes;

import io.github.aamatch.core.internal.Names;
import io.github.aamatch.match.profile.ExecIndex;
import io.github.aamatch.match.profile.RuleTable;
import io.github.aamatch.rules.Exec;
import java.util.Arrays;

/** Names the exec modes of a file table. */
final class ExecModes {
  private final RuleTable table;
  private final String children;

  /** Takes the table of the profile whose name, without its parent's, is {@code localName}. */
  ExecModes(RuleTable table, String localName) {
    this.table = table;
    this.children = localName + Names.CHILD;
  }

  /**
   * Returns the mode with the bits of {@link ExecIndex}.
   *
   * @throws IllegalArgumentException if text cannot say it
   */
  Exec of(int bits) {
    int index = ExecIndex.tableIndex(bits);
    if (index >= table.transitions().size()) {
      throw new IllegalArgumentException("an exec target is missing from its table");
    }
    String target = index < 0 ? null : table.transitions().get(index);
    boolean child = (bits & ExecIndex.CHILD) != 0;
    // With web//&other, web is stacked, and is no parent.
    if (target != null
        && target.startsWith(children)
        && target.length() > children.length()
        && target.charAt(children.length()) != '&') {
      child = true;
      target = target.substring(children.length());
    }
    int fallback =
        bits & ((bits & ExecIndex.INHERIT) != 0 ? ExecIndex.INHERIT : ExecIndex.UNCONFINED);
    int lookup = child ? ExecIndex.BY_ATTACHMENT | ExecIndex.CHILD : ExecIndex.BY_ATTACHMENT;
    int plain = fallback | ((bits & ExecIndex.TYPE_MASK) == 0 ? 0 : lookup);
    Exec.Mode mode =
        Arrays.stream(Exec.Mode.values())
            .filter(each -> plain != 0 && ExecIndex.of(each) == plain)
            .findFirst()
            .orElseThrow(() -> new IllegalArgumentException("executing is allowed without a mode"));
    Exec exec = (bits & ExecIndex.UNSAFE) != 0 ? Exec.of(mode).unsafe() : Exec.of(mode);
    return target == null ? exec : exec.to(target);
  }
}
