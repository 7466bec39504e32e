package io.github.aamatch.pack.compile;

import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.match.profile.PackedRules;
import io.github.aamatch.match.table.TableRequirements;
import io.github.aamatch.match.table.TableSet;
import io.github.aamatch.pack.automata.Automaton;
import io.github.aamatch.pack.automata.AutomatonBuilder;
import io.github.aamatch.pack.automata.AutomatonBuilder.Cost;
import io.github.aamatch.pack.automata.AutomatonTooLargeException;
import io.github.aamatch.pack.tables.TablePacker;
import io.github.aamatch.rules.Statement;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Compiles one list of entries into an automaton with its permissions. */
final class TableCompiler {
  /** How many of the costliest rules statistics name. */
  private static final int COSTLIEST = 3;

  /** The automata of a profile. */
  enum Kind {
    FILES,
    CLASSES,
    ATTACHMENT
  }

  /**
   * A compiled automaton.
   *
   * @param rules null if there were no entries
   */
  record Result(@Nullable PackedRules rules, int states) {}

  /** Where entries come from, as messages name it. Equal if it is the very same statement. */
  private static final class Source {
    private final QualifiedProfile member;
    private final @Nullable Statement statement;

    private Source(QualifiedProfile member, @Nullable Statement statement) {
      this.member = member;
      this.statement = statement;
    }

    @Override
    public String toString() {
      return statement == null
          ? member.position(null) + " (the profile's head)"
          : member.describe(statement);
    }
  }

  private final QualifiedProfile member;
  private final CompileTarget target;
  private final CompileOptions settings;

  TableCompiler(QualifiedProfile member, CompileTarget target, CompileOptions settings) {
    this.member = member;
    this.target = target;
    this.settings = settings;
  }

  /**
   * Returns the automaton of {@code entries}.
   *
   * @throws PolicyTextException if exec modes conflict, or name more targets than fit
   * @throws AutomatonTooLargeException if the target's tables cannot hold it
   */
  Result compile(Kind kind, List<LoweredRule> entries) {
    if (entries.isEmpty()) {
      return new Result(null, 0);
    }
    Automaton<StatePermissions> automaton =
        settings.shared().automata.build(entries, LoweredRule::pattern, LoweredRule::perms);
    if (automaton == null) {
      automaton =
          builder(member, entries, settings.limits())
              .build(RulePermissions::finish, StatePermissions.NONE);
    }
    boolean rows = kind != Kind.ATTACHMENT && target.hasPermissionTables();
    ExecConflicts.check(automaton, entries, member);
    TransitionTable transitions = new TransitionTable(automaton.labels());
    AcceptTables tables;
    if (!rows) {
      transitions.checkLegacyRoom(entries, member);
      tables = AcceptTables.legacy(automaton, transitions);
    } else if (kind == Kind.FILES) {
      tables = AcceptTables.fileRows(automaton, transitions, target.hasOwnerFlags());
    } else {
      tables = AcceptTables.classRows(automaton);
    }
    PackedRules rules =
        new PackedRules(
            pack(kind, automaton, tables),
            tables.perms(),
            tables.permsVersion(),
            null,
            null,
            transitions.names());
    return new Result(rules, automaton.stateCount());
  }

  private static AutomatonBuilder<RulePermissions, Source> builder(
      QualifiedProfile member, List<LoweredRule> entries, Limits limits) {
    AutomatonBuilder<RulePermissions, Source> builder =
        new AutomatonBuilder<>(
            member.position(null) + ": profile " + member.name(), limits, RulePermissions::merge);
    IdentityHashMap<@Nullable Statement, Source> sources = new IdentityHashMap<>();
    for (LoweredRule entry : entries) {
      Source source = sources.computeIfAbsent(entry.source(), key -> new Source(member, key));
      builder.add(entry.pattern(), entry.perms(), source);
    }
    return builder;
  }

  /**
   * Names the few rules that take most work, the worst first. It builds the automata alone, because
   * what a rule costs in a shared pool depends on earlier profiles.
   */
  static List<String> costliest(LoweredProfile profile, Limits limits) {
    List<Cost<Source>> costs = new ArrayList<>();
    for (List<LoweredRule> entries :
        List.of(profile.files(), profile.classes(), profile.attachment())) {
      AutomatonBuilder<RulePermissions, Source> builder =
          builder(profile.member(), entries, limits);
      builder.build(RulePermissions::finish, StatePermissions.NONE);
      costs.addAll(builder.costliest(COSTLIEST));
    }
    return costs.stream()
        .sorted(Comparator.comparingLong(cost -> -cost.work()))
        .limit(COSTLIEST)
        .map(cost -> cost.origin().toString())
        .toList();
  }

  private TableSet pack(Kind kind, Automaton<StatePermissions> automaton, AcceptTables tables) {
    TablePacker.Options options =
        new TablePacker.Options(
            settings.equivalenceClasses(),
            settings.diffEncoding() && target.hasDiffEncoding(kind == Kind.ATTACHMENT),
            target.hasWideStates());
    byte[] bytes = TablePacker.pack(automaton, tables.accept(), tables.accept2(), options);
    return TableSet.read(bytes, 0, bytes.length, TableRequirements.ANY, settings.limits());
  }
}
