package io.github.aamatch.lang.parse;

import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.lang.lexer.Token;
import io.github.aamatch.lang.parse.TextReader.Repeats;
import io.github.aamatch.rules.Alias;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.Glob;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import io.github.aamatch.rules.Statement;
import io.github.aamatch.rules.XattrCondition;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Turns profiles as they were written into the rule model. */
final class ProfileAssembler {
  /** What a statement that an alias adds counts for, besides its text. */
  private static final int TOKENS_PER_COPY = 3;

  private static final String ALIASED = "the rules with their aliases";

  private final Variables variables;
  private final ParseLimits budget;
  private final Problems problems;
  private final FileParser.Result file;

  private final Repeats repeats;

  /** The statements that this parse has offered to others. */
  private final List<SharedStatement> offered = new ArrayList<>();

  /** How many rules have been interpreted anew. */
  int made;

  ProfileAssembler(
      FileParser.Result file,
      Variables variables,
      ParseLimits budget,
      Problems problems,
      Repeats repeats) {
    this.repeats = repeats;
    this.file = file;
    this.variables = variables;
    this.budget = budget;
    this.problems = problems;
  }

  /** Returns the file's profiles, less those whose faults have been reported. */
  ProfileSet interpret() {
    ProfileSet set =
        ProfileSet.of(siblings(file.profiles(), null, file.complete())).withAliases(file.aliases());
    if (!problems.hasErrors()) {
      offered.forEach(statement -> statement.returned = true);
    }
    return file.abi() == null ? set : set.withAbi(file.abi());
  }

  /**
   * Interprets profiles sorted by name, as apparmor_parser does, and returns them as written. The
   * order shows where a variable holds <code>&#64;{profile_name}</code>: it keeps the first name.
   */
  private List<Profile> siblings(
      List<ProfileSyntax> written, @Nullable String parent, boolean expanded) {
    List<ProfileSyntax> sorted = new ArrayList<>(written);
    Collections.sort(sorted);
    Map<Long, Profile> inOrder = new TreeMap<>();
    Map<String, SourcePosition> defined = new HashMap<>();
    for (ProfileSyntax syntax : sorted) {
      try {
        Profile profile = profile(syntax, parent, expanded && syntax.used);
        if (syntax.used) {
          SourcePosition earlier =
              defined.putIfAbsent(
                  syntax.namespace + ":" + profile.name(), syntax.place.of(syntax.first));
          if (earlier != null) {
            throw new SyntaxError(
                syntax.label,
                "the profile '%s' is also defined at %s; rename or remove one"
                    .formatted(profile.name(), earlier));
          }
          inOrder.put(syntax.place.order(), profile);
        }
      } catch (SyntaxError fault) {
        problems.error(syntax.place, fault);
      } catch (IllegalArgumentException refusal) {
        problems.error(syntax.place, new SyntaxError(syntax.label, refusal));
      }
    }
    return new ArrayList<>(inOrder.values());
  }

  private Profile profile(ProfileSyntax syntax, @Nullable String parent, boolean expanded) {
    variables.clearAutomatic();
    Expander expander = new Expander(expanded ? variables : null, syntax.place);
    String name = expander.text(syntax.name, syntax.label);
    String fullName = parent == null ? name : parent + "//" + name;
    budget.spendText(fullName.length(), "the names of the profiles");
    if (parent != null && syntax.hat && !syntax.xattrs.isEmpty()) {
      throw new SyntaxError(syntax.xattrs.get(0).name(), "a hat cannot have xattrs conditions");
    }
    Profile.Builder builder = head(syntax, name, expander);
    defineAutomatic(syntax, name, fullName, expander);
    StatementBuilder statements =
        new StatementBuilder(
            problems, new FileRuleParser.Parent(syntax.name, !name.equals(syntax.name)));
    for (RuleSyntax rule = syntax.rules.poll(); rule != null; rule = syntax.rules.poll()) {
      try {
        Statement statement =
            expanded && rule.used
                ? interpret(rule, statements)
                : statements.interpret(rule, new Expander(null, rule.place));
        if (statement != null && rule.used) {
          builder.add(statement);
          countAliases(statement);
        }
      } catch (SyntaxError fault) {
        problems.error(rule.place, fault);
      }
    }
    for (Profile child : siblings(syntax.children, fullName, expanded)) {
      builder.child(child);
    }
    return builder.build();
  }

  /** Most rules of a tree come from a few includes, and mean the same in most profiles. */
  private @Nullable Statement interpret(RuleSyntax rule, StatementBuilder statements) {
    // What an exec's target means depends on the profile's name.
    SharedSyntax shared = rule.blocks.isEmpty() && rule.target == null ? rule.shared : null;
    SharedStatement known = shared == null ? null : shared.last;
    if (known != null && known.holdsAt(rule, variables)) {
      if (repeats == Repeats.OMIT && known.returned && file.abi() != null) {
        countAliases(known.statement);
        return null;
      }
      return repeats == Repeats.COPY ? known.at(rule) : known.statement;
    }
    made++;
    int reported = problems.count();
    long text = variables.expandedText();
    Expander expander = new Expander(variables, rule.place);
    Statement statement = statements.interpret(rule, expander);
    if (shared != null && statement != null && problems.count() == reported) {
      known = new SharedStatement(statement, expander.used, variables.expandedText() - text);
      offered.add(known);
      shared.last = known;
    }
    return statement;
  }

  private Profile.Builder head(ProfileSyntax syntax, String name, Expander expander) {
    Profile.Builder builder = Profile.builder(name);
    if (!syntax.namespace.isEmpty()) {
      builder.namespace(syntax.namespace);
    }
    if (syntax.hat) {
      builder.asHat();
    }
    if (syntax.attachment != null) {
      builder.attach(expander.programs(syntax.attachment));
    }
    for (Condition condition : syntax.xattrs) {
      XattrCondition xattr = XattrCondition.of(condition.name().text());
      builder.xattr(
          condition.operator().equals("=")
              ? xattr.withValue(Glob.of(condition.values().get(0).text()))
              : xattr);
    }
    for (Token identity : syntax.identities) {
      builder.identity(identity.text());
    }
    builder.flags(ProfileFlagsParser.interpret(syntax, expander, problems));
    return builder.origin(expander.origin(syntax.first, syntax.last));
  }

  private void defineAutomatic(
      ProfileSyntax syntax, String name, String fullName, Expander expander) {
    String programs = null;
    if (syntax.attachment != null) {
      programs = expander.text(syntax.attachment.text(), syntax.attachment);
    } else if (name.startsWith("/")) {
      programs = Names.base(name);
    }
    variables.defineAutomatic("profile_name", withoutWildcards(fullName));
    if (programs != null) {
      variables.defineAutomatic("attach_path", programs);
      variables.defineAutomatic("exec_path", programs);
    }
  }

  private static String withoutWildcards(String name) {
    StringBuilder text = new StringBuilder();
    boolean escaped = false;
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      text.append(!escaped && "{}[]*?".indexOf(c) >= 0 ? "\\" : "").append(c);
      escaped = !escaped && c == '\\';
    }
    return text.toString();
  }

  /** Aliases multiply rules when they are applied, so that growth is bounded here. */
  private void countAliases(Statement statement) {
    if (file.aliases().isEmpty() || !(statement.rule() instanceof FileRule rule)) {
      return;
    }
    budget.spendText(file.aliases().size(), ALIASED);
    String path = rule.path().glob();
    String target = rule.linkTarget().isPresent() ? rule.linkTarget().get().glob() : "";
    for (Alias alias : file.aliases()) {
      if (path.startsWith(alias.from().glob()) || target.startsWith(alias.from().glob())) {
        budget.spendTokens(TOKENS_PER_COPY, ALIASED);
        budget.spendText(
            (long) alias.to().glob().length() + path.length() + target.length(), ALIASED);
      }
    }
  }
}
