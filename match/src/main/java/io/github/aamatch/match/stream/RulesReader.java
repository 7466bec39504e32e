package io.github.aamatch.match.stream;

import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.KernelBehaviour;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.match.profile.PackedRules;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.table.FaultList;
import io.github.aamatch.match.table.MemoryBudget;
import io.github.aamatch.match.table.TableSet;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads one automaton of a profile, with the permission and transition tables around it, as Linux
 * does in {@code unpack_pdb}.
 */
final class RulesReader {
  private static final int LEGACY_TRANSITIONS = 12;

  /** Which of a profile's three automata. */
  enum Role {
    ATTACHMENT("attachment", "attachment"),
    POLICY("policydb", "policydb"),
    FILE("file", "file rules");

    final String word;
    final String title;

    Role(String word, String title) {
      this.word = word;
      this.title = title;
    }
  }

  /**
   * What was read, and where. The tables around an automaton may stand without it.
   *
   * @param rules null if there is no automaton
   */
  record Section(
      Role role,
      @Nullable PackedRules rules,
      @Nullable List<Perms> perms,
      @Nullable List<String> transitions,
      int permsOffset,
      int tablesOffset) {}

  private final ElementReader in;
  private final Dialect dialect;
  private final boolean perAutomaton;

  /** Shared by all the tables of one stream. */
  private final MemoryBudget budget;

  RulesReader(ElementReader in, Dialect dialect, Limits limits) {
    this.in = in;
    this.dialect = dialect;
    this.perAutomaton = dialect.has(KernelBehaviour.RULES_PER_AUTOMATON);
    this.budget = new MemoryBudget(limits);
  }

  Section read(Role role) {

    int permsOffset = in.position();
    List<Perms> perms = perAutomaton ? permissionTable() : null;
    Integer permsVersion =
        perms != null && dialect.takesField("permsv") ? in.tryU32("permsv") : null;
    ElementReader.Span blob = in.tryBlob("aadfa");
    if (blob == null || blob.length() == 0) {
      if (role == Role.POLICY) {
        throw in.missing("the automaton of the policydb");
      }
      return new Section(role, null, perms, transitions(role), permsOffset, permsOffset);
    }
    // The tables end on an 8-byte boundary, so whatever is left over is padding before them.
    int padding = blob.length() % 8;
    int tablesOffset = blob.offset() + padding;
    boolean accept2 =
        perms == null || (permsVersion != null && Integer.compareUnsigned(permsVersion, 2) > 0);
    in.faults.inAutomaton(role.word, role.title);
    TableSet tables =
        TableSet.read(
            in.data(),
            tablesOffset,
            blob.length() - padding,
            // An attachment is small, and is often kept where the rest of its stream is let go.
            in.inPlace && role != Role.ATTACHMENT,
            dialect.tables(accept2),
            budget,
            in.faults);
    Integer start = perAutomaton || role == Role.POLICY ? startState("start", tables) : null;
    Integer fileStart = perAutomaton || role == Role.FILE ? startState("dfa_start", tables) : null;
    if (tables == null) {
      PackedRules blank = new PackedRules(TableSet.blank(budget), null, null, null, null, null);
      return new Section(role, blank, null, transitions(role), permsOffset, tablesOffset);
    }
    boolean defaulted =
        perAutomaton ? start == null || fileStart == null : start == null && fileStart == null;
    if (defaulted
        && dialect.has(KernelBehaviour.CHECKS_START_STATES)
        && (perAutomaton || role != Role.ATTACHMENT)
        && tables.stateCount() < 2) {
      in.faults.add(tablesOffset, "there is no start state", null, FaultList.NONE, FaultList.NONE);
    }
    List<String> transitions = transitions(role);
    PackedRules rules = new PackedRules(tables, perms, permsVersion, start, fileStart, transitions);
    return new Section(role, rules, perms, transitions, permsOffset, tablesOffset);
  }

  private @Nullable Integer startState(String field, @Nullable TableSet tables) {
    int offset = in.position();
    Integer state = in.tryU32(field);
    if (state != null
        && tables != null
        && dialect.has(KernelBehaviour.CHECKS_START_STATES)
        && Integer.compareUnsigned(state, tables.stateCount()) >= 0) {
      String reason = "%s is state %s, but there are %s states";
      reason = reason.formatted(field, Integer.toUnsignedString(state), tables.stateCount());
      in.faults.add(offset, reason, null, FaultList.NONE, FaultList.NONE);
    }
    return state;
  }

  /** As {@code unpack_perms_table}. */
  private @Nullable List<Perms> permissionTable() {
    if (!in.tryTag(Tag.STRUCT, "perms")) {
      return null;
    }
    int offset = in.position();
    Integer version = in.tryU32("version");
    if (version == null) {
      throw in.missing("the version of the permission table");
    }
    int size = in.array("the permission table");
    if (size > 0 && version != 1) {
      throw in.refuse(offset, "the permission table has version " + version + ", not 1");
    }
    List<Perms> rows = new ArrayList<>();
    int[] f = new int[14];
    for (int row = 0; row < size; row++) {
      for (int i = 0; i < f.length; i++) {
        f[i] = in.u32("a mask of the permission table");
      }
      // The first field is reserved.
      rows.add(
          new Perms(
              f[1], f[2], f[3], f[4], f[5], f[6], f[7], f[8], f[9], f[10], f[11], f[12], f[13]));
    }
    in.endArray("the permission table");
    return rows;
  }

  /** Outside the file rules, a broken table counts as absent, and is left for the next field. */
  private @Nullable List<String> transitions(Role role) {
    if (role == Role.FILE) {
      return transitionTable();
    }
    int offset = in.position();
    try {
      return perAutomaton ? transitionTable() : null;
    } catch (MalformedPolicyException broken) {
      in.moveTo(offset);
      return null;
    }
  }

  /** As {@code unpack_trans_table}. */
  private @Nullable List<String> transitionTable() {
    int offset = in.position();
    if (!in.tryTag(Tag.STRUCT, "xtable")) {
      return null;
    }
    int size = in.array("the transition table");
    if (!dialect.has(KernelBehaviour.MANY_EXEC_TARGETS) && size > LEGACY_TRANSITIONS) {
      String reason = "the transition table has %s names; without policy/permstable32, %s takes %s";
      throw in.refuse(offset, reason.formatted(size, dialect, LEGACY_TRANSITIONS));
    }
    List<String> names = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      names.add(transitionName());
    }
    in.endArray("the transition table");
    return names;
  }

  /**
   * A NUL may stand for the colon that ends a namespace ({@code :ns\0p} is {@code :ns:p}), and
   * nowhere else.
   */
  private String transitionName() {
    int offset = in.position();
    String name = in.tryRawString(null);
    if (name == null) {
      throw in.missing("a name in the transition table");
    }
    if (!(dialect.has(KernelBehaviour.CHECKS_NAME_AFTER_NAMESPACE)
        ? hasValidParts(name)
        : isValid(name))) {
      throw in.refuse(offset, "\"" + Bytes.printable(name) + "\" is not a transition's name");
    }
    return name.replace('\0', ':');
  }

  private static boolean isValid(String name) {
    int nul = name.indexOf('\0');
    return name.startsWith(":")
        ? name.length() > 1 && nul != 1 && nul == name.lastIndexOf('\0')
        : nul < 0 && Names.stripLeading(name).equals(name);
  }

  /** As {@code process_strs_entry}, which checks what follows each NUL like a name of its own. */
  private static boolean hasValidParts(String name) {
    String[] parts = name.split("\0", -1);
    for (int i = 0; i < parts.length; i++) {
      boolean last = i == parts.length - 1;
      if (parts[i].equals(":")
          || !Names.stripLeading(parts[i]).equals(parts[i])
          || !(last || parts[i].startsWith(":"))) {
        return false;
      }
    }
    return true;
  }
}
