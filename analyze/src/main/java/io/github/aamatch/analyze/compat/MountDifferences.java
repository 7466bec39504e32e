package io.github.aamatch.analyze.compat;

import io.github.aamatch.lang.lexer.Token;
import io.github.aamatch.rules.MountOptions;
import io.github.aamatch.rules.MountRule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds the mount rules that older compilers refuse, or encode with another meaning. */
final class MountDifferences {
  private static final int REMOUNT = MountOptions.of("remount").setBits();
  private static final int BIND = MountOptions.of("bind").setBits();
  private static final int MOVE = MountOptions.of("move").setBits();
  private static final int PROPAGATION =
      MountOptions.of("unbindable", "private", "slave", "shared").setBits();

  /** The flags that choose what kind of call a mount is. */
  private static final int COMMANDS =
      REMOUNT | MOVE | PROPAGATION | MountOptions.of("rbind").setBits();

  private final @Nullable RuleTokens written;
  private final MountRule rule;
  private final Site site;

  /** The flags that the rule's lists turn on, and those that they turn off or leave free. */
  private int set;

  private int free;

  private MountDifferences(Site site, @Nullable RuleTokens written, MountRule rule) {
    this.written = written;
    this.rule = rule;
    this.site = site;
    for (MountOptions list : rule.options()) {
      set |= list.setBits();
      free |= list.clearedBits();
    }
    for (MountOptions list : rule.optionsIn()) {
      set |= list.setBits() | list.clearedBits();
      free |= list.setBits() | list.clearedBits();
    }
    if (isRemount()) {
      set |= REMOUNT;
      free = 0;
    }
  }

  static List<CompatFinding> find(Site site, @Nullable RuleTokens written, MountRule rule) {
    if (rule.operation() == MountRule.Operation.UMOUNT) {
      return List.of();
    }
    MountDifferences search = new MountDifferences(site, written, rule);
    List<CompatFinding> found = new ArrayList<>();
    search.before4().ifPresent(found::add);
    search.addSmallChanges(found);
    return found;
  }

  private boolean isRemount() {
    return rule.operation() == MountRule.Operation.REMOUNT;
  }

  /**
   * 3.0 pools all lists of options, and makes one entry for each kind of call that they hint at.
   */
  private Optional<CompatFinding> before4() {
    Predicate<SystemModel> old = ParserRelease.V4_0.older();
    boolean untyped = rule.types().isEmpty();
    boolean pointOnly = untyped && rule.source().isEmpty();
    boolean asCommand =
        (untyped && (set & (BIND | MOVE)) != 0)
            || (pointOnly && (set & (REMOUNT | PROPAGATION)) != 0);
    boolean asNewMount = ((set | free) & ~COMMANDS) != 0;
    boolean propagatesSource =
        (set & PROPAGATION) != 0 && !asCommand && untyped && rule.mountPoint().isEmpty();
    if (propagatesSource && rule.optionsIn().isEmpty()) {
      String message =
          "compilers before 4.0 need the mount point of a change of propagation after '->'";
      CompatFinding finding =
          asNewMount
              ? site.differs(old, message + ", and take this for a new mount")
              : site.refused(old, message);
      return Optional.of(finding.spelled(commandAlone(true)));
    }
    if ((set | free) != 0 && !asCommand && !asNewMount) {
      return Optional.of(
          site.refused(
              old,
              "compilers before 4.0 cannot encode these options together with a source or a type"));
    }
    if (rule.options().size() > 1 || rule.optionsIn().size() > 1) {
      return Optional.of(
          site.differs(
              old,
              "compilers before 4.0 join several lists of options into one; write one rule for each list"));
    }
    if (isRemount() && rule.options().isEmpty()) {
      return Optional.of(
          site.differs(
              old,
              "for compilers before 4.0 a remount rule covers only the exact flags that it names"));
    }
    if (rule.options().stream().allMatch(list -> list.setBits() == 0)
        && !rule.optionsIn().isEmpty()
        && (set & COMMANDS) != 0) {
      return Optional.of(
          site.differs(
              old,
              "compilers before 4.0 cover other calls where 'options in' names bind, move, remount or a propagation; write one rule with 'options=' for each"));
    }
    if (asCommand
        && (asNewMount
            || Integer.bitCount(set & (REMOUNT | BIND | MOVE)) + Integer.signum(set & PROPAGATION)
                > 1)) {
      return Optional.of(
          site.differs(
                  old,
                  "for compilers before 4.0 this also covers other kinds of mount, such as a new one of any type")
              .spelled(commandAlone(false)));
    }
    return Optional.empty();
  }

  /**
   * Returns the rule without words such as rw, if it is for one kind of call and sets no other
   * flag.
   *
   * @param addsArrow whether its last word becomes the mount point
   */
  private @Nullable String commandAlone(boolean addsArrow) {
    if (written == null
        || isRemount()
        || rule.options().size() != 1
        || !rule.optionsIn().isEmpty()) {
      return null;
    }
    List<String> names = rule.options().get(0).names();
    List<String> settingNothing =
        names.stream().filter(name -> MountOptions.of(name).setBits() == 0).toList();
    if (names.size() - settingNothing.size() != 1) {
      return null;
    }
    Map<Token, String> edits = new HashMap<>();
    for (Token token : written.tokens()) {
      if (token.kind() == Token.Kind.VALUE && settingNothing.contains(token.text())) {
        edits.put(token, "");
      }
    }
    if (addsArrow) {
      Token path = written.tokens().get(written.tokens().size() - 2);
      edits.put(path, "-> " + path.written());
    }
    return written.edited(edits);
  }

  private void addSmallChanges(List<CompatFinding> found) {
    if (!isRemount()
        && rule.source().isPresent()
        && rule.mountPoint().isEmpty()
        && rule.types().isEmpty()
        && rule.options().stream().allMatch(list -> list.setBits() == 0)) {
      found.add(
          site.differs(
              ParserRelease.V4_0.older(),
              "from 4.0 a rule with only a source also covers mounts onto that path, and for older compilers it does not; name the mount point after '->'"));
    }
    if (rule.source().filter(source -> source.glob().equals("detached")).isPresent()) {
      found.add(
          site.differs(
              ParserRelease.V4_1.older(),
              "compilers before 4.1 take 'detached' for the name of a source"));
    }
    if (rule.optionsIn().stream()
        .anyMatch(
            list -> list.names().contains("norelatime") && !list.names().contains("relatime"))) {
      found.add(
          site.differs(
              ParserRelease.V5_0.older(),
              "compilers before 5.0 pass over norelatime; in 'options in', write relatime"));
    } else if (rule.options().stream()
        .anyMatch(list -> list.names().equals(List.of("norelatime")))) {
      found.add(
          site.differs(
              ParserRelease.V4_0.older(),
              "compilers before 4.0 pass over norelatime, which leaves any options; add rw"));
    }
    if ((set & REMOUNT) != 0 && (set & PROPAGATION) != 0) {
      found.add(
          site.differs(ParserRelease.V4_0.only(), "4.0 drops propagation flags from a remount"));
    }
  }
}
