package io.github.aamatch.analyze.compat;

import io.github.aamatch.analyze.compat.RuleTokens.Braces;
import io.github.aamatch.lang.lexer.Token;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the forms that a compiler's lexer or grammar does not have, or reads another way. */
final class GrammarDifferences {
  private static final Set<String> CLASSES_OF_4_0 = Set.of("userns", "mqueue", "io_uring", "all");
  private static final Set<String> MOUNT_KEYWORDS = Set.of("mount", "remount", "umount");
  private static final Set<String> MOUNT_OPTIONS_OF_4_0 =
      Set.of("symfollow", "nosymfollow", "nostrictatime", "lazytime", "nolazytime");

  /** The flags that came after 3.0, by the part before any '='. */
  private static final Map<String, ParserRelease> FLAGS =
      Map.of(
          "debug", ParserRelease.V4_0,
          "prompt", ParserRelease.V4_0,
          "default_allow", ParserRelease.V4_0,
          "interruptible", ParserRelease.V4_0,
          "kill.signal", ParserRelease.V4_0,
          "attach_disconnected.path", ParserRelease.V4_0,
          "error", ParserRelease.V4_1,
          "attach_disconnected.ipc", ParserRelease.V5_0);

  private static final int MOST_PORTS_SPELLED_OUT = 8;

  private final List<SystemModel> systems;
  private final List<CompatFinding> found = new ArrayList<>();

  /** The variables that have been assigned so far. */
  private final Set<String> assigned = new HashSet<>();

  /** The words of the current rule that have a finding. Each finding quotes the whole rule. */
  private final Set<String> reported = new HashSet<>();

  private GrammarDifferences(List<SystemModel> systems) {
    this.systems = systems;
  }

  /** Returns the findings, with spellings that suit {@code systems}. */
  static List<CompatFinding> find(Outline outline, List<SystemModel> systems) {
    GrammarDifferences search = new GrammarDifferences(systems);
    outline.rules.forEach(search::check);
    return search.found;
  }

  private void check(RuleTokens rule) {
    reported.clear();
    Braces.Role opened = rule.opens();
    if (rule.isAssignment()) {
      assignment(rule);
    } else if (opened == Braces.Role.PROFILE) {
      head(rule);
    } else if (opened == Braces.Role.BRANCH) {
      condition(rule);
    } else {
      qualifiers(rule);
      body(rule);
    }
    if (rule.last().is("{") && rule.last().written().equals("open")) {
      found.add(
          rule.site(rule.last())
              .needs(ParserRelease.V4_0, "'open' as a brace")
              .spelled(rule.edited(Map.of(rule.last(), "{"))));
    }
  }

  private void assignment(RuleTokens rule) {
    Token operator = rule.tokens().get(1);
    boolean isFirst = assigned.add(RuleTokens.variableName(rule.first()));
    if (operator.is("?=") || operator.is(":=")) {
      CompatFinding finding =
          rule.site(operator).needs(ParserRelease.V5_0, "'" + operator.text() + "'");
      found.add(
          isFirst
              ? finding.spelled(rule.edited(Map.of(operator, "=")))
              : finding.advising("assign the variable only once"));
    }
    if (rule.first().kind() == Token.Kind.BOOLEAN_VARIABLE) {
      if (rule.tokens().size() != 3 || rule.last().kind() != Token.Kind.WORD) {
        found.add(
            rule.site()
                .needs(ParserRelease.V5_0, "an expression as a value")
                .advising("assign true or false"));
      }
    }
  }

  private void head(RuleTokens rule) {
    int list = -1;
    for (int i = 1; i < rule.tokens().size(); i++) {
      Token token = rule.tokens().get(i);
      Token before = rule.tokens().get(i - 1);
      if (token.is("identities")) {
        found.add(rule.site(token).needs(ParserRelease.V5_0, "identities"));
      } else if (token.is(":=") && reported.add(":=")) {
        found.add(rule.site(token).needs(ParserRelease.V5_0, "':=' in a condition"));
      } else if (token.is("(") && (!before.is("=") || rule.tokens().get(i - 2).is("flags"))) {
        list = i;
      }
    }
    if (list >= 0) {
      flags(rule, list);
    }
  }

  /** Checks the flags, which reach from the parenthesis at {@code list} to the end of the head. */
  private void flags(RuleTokens rule, int list) {
    List<Token> flags = rule.tokens().subList(list + 1, rule.tokens().size() - 2);
    for (Token flag : flags) {
      ParserRelease release = FLAGS.get(flagName(flag));
      if (release != null && reported.add(flagName(flag))) {
        CompatFinding finding = rule.site(flag).needs(release, "the flag " + flagName(flag));
        found.add(
            flag.text().equals("default_allow")
                ? finding.spelled(withOldFlags(rule, list, flags))
                : finding
                    .advising("the profile must do without it")
                    .spelled(withOldFlags(rule, list, flags)));
      }
    }
  }

  private static String flagName(Token flag) {
    return flag.text().split("=", 2)[0];
  }

  /** Returns the head with the nearest flags that all systems know; none can stand for prompt. */
  private @Nullable String withOldFlags(RuleTokens rule, int list, List<Token> flags) {
    Set<String> kept = new LinkedHashSet<>();
    for (Token flag : flags) {
      ParserRelease release = FLAGS.get(flagName(flag));
      if (release == null || systems.stream().noneMatch(release.older())) {
        kept.add(flag.written());
      } else if (flag.text().equals("prompt")) {
        return null;
      } else if (flag.text().equals("default_allow")) {
        kept.add("unconfined");
      } else if (flagName(flag).equals("attach_disconnected.path")) {
        kept.add("attach_disconnected");
      }
    }
    int end = rule.tokens().get(list - 1).is("=") ? list - 2 : list;
    String name =
        new RuleTokens(rule.tokens().subList(0, end), List.of(), rule.form(), rule.block()).text();
    return name + (kept.isEmpty() ? "" : " flags=(" + String.join(", ", kept) + ")") + " {";
  }

  /**
   * Before 5.0 a condition is {@code $flag} or {@code defined VARIABLE}, after any number of nots.
   */
  private void condition(RuleTokens rule) {
    List<Token> words =
        rule.tokens().stream()
            .dropWhile(token -> token.is("else") || token.is("if") || token.is("not"))
            .toList();
    boolean testsDefinition = words.size() == 3 && words.get(0).is("defined");
    Token operand = words.get(testsDefinition ? 1 : 0);
    boolean isFlag = operand.kind() == Token.Kind.BOOLEAN_VARIABLE;
    if (testsDefinition && isFlag && assigned.contains(RuleTokens.variableName(operand))) {
      found.add(
          rule.site(operand)
              .differs(
                  ParserRelease.V5_0.older(),
                  "'defined' of a boolean variable is false for 5.0, true for compilers before 4.1, and the variable's value for 4.1"));
    } else if (testsDefinition && isFlag) {
      found.add(
          rule.site(operand)
              .refused(
                  ParserRelease.V4_1.only(),
                  "4.1 refuses 'defined' of a boolean variable that is not set; set it to false and test its value"));
    } else if (!testsDefinition && words.size() > 1 && !(isFlag && words.size() == 2)) {
      found.add(
          rule.site(operand)
              .needs(
                  ParserRelease.V5_0,
                  "comparisons, 'and', 'or', parentheses or constants in a condition")
              .advising("test one boolean variable"));
    }
  }

  private void qualifiers(RuleTokens rule) {
    List<Token> tokens = rule.tokens();
    if (rule.first().is("priority")) {
      CompatFinding finding = rule.site().needs(ParserRelease.V4_1, "priority");
      boolean isDefault = tokens.get(2).text().matches("[+-]?0+");
      found.add(
          isDefault
              ? finding.spelled(
                  rule.edited(Map.of(tokens.get(0), "", tokens.get(1), "", tokens.get(2), "")))
              : finding.advising("narrow the rules so that they do not overlap"));
    }
    if (rule.hasQualifier("prompt")) {
      found.add(rule.site().needs(ParserRelease.V4_1, "prompt rules"));
    }
    if (rule.opens() != null && rule.hasQualifier("deny")) {
      found.add(
          rule.site()
              .needs(ParserRelease.V4_0, "deny blocks")
              .advising("put 'deny' before each rule"));
    }
  }

  private void body(RuleTokens rule) {
    String keyword = rule.keyword();
    Token head = rule.tokens().get(rule.body());
    List<Token> rest = rule.tokens().subList(rule.body() + 1, rule.tokens().size());
    if (CLASSES_OF_4_0.contains(keyword)) {
      String advice =
          keyword.equals("all")
              ? "write one bare rule for each class"
              : "under abi/3.0 the class is not mediated and needs no rule";
      found.add(
          rule.site(head).needs(ParserRelease.V4_0, "'" + keyword + "' rules").advising(advice));
    } else if (keyword.equals("network")) {
      network(rule, rest);
    } else if (keyword.equals("abi") && rest.get(0).written().equals("<default>")) {
      found.add(
          rule.site()
              .needs(ParserRelease.V5_0, "abi <default>")
              .advising("name a features file")
              .spelled("abi <abi/kernel-5.4-outoftree-network>,"));
    }
    String condition = "";
    for (Token token : rest) {
      condition = token.kind() == Token.Kind.CONDITION ? token.text() : condition;
      if (token.is(":=") && reported.add(":=")) {
        found.add(rule.site(token).needs(ParserRelease.V5_0, "':=' in a condition"));
      } else if (MOUNT_KEYWORDS.contains(keyword)
          && condition.startsWith("option")
          && token.kind() == Token.Kind.VALUE
          && MOUNT_OPTIONS_OF_4_0.contains(token.text())
          && reported.add(token.text())) {
        found.add(rule.site(token).needs(ParserRelease.V4_0, "the mount option " + token.text()));
      }
    }
  }

  private void network(RuleTokens rule, List<Token> words) {
    String condition = "";
    CompatFinding newest = null;
    ParserRelease needed = ParserRelease.V3_0_4;
    for (Token word : words) {
      condition = word.kind() == Token.Kind.CONDITION ? word.text() : condition;
      boolean isRange =
          condition.equals("port")
              && word.kind() == Token.Kind.VALUE
              && word.text().indexOf('-') > 0;
      boolean isOld =
          word.is(",") || (word.kind() == Token.Kind.WORD && !word.written().startsWith("\""));
      if ((condition.equals("label") || condition.equals("interface"))
          && needed != ParserRelease.V5_0) {
        needed = ParserRelease.V5_0;
        newest =
            coarsened(
                rule,
                words,
                rule.site(word).needs(needed, "'" + condition + "' in a network rule"));
      } else if (isRange && needed.compareTo(ParserRelease.V4_1) < 0) {
        needed = ParserRelease.V4_1;
        CompatFinding finding = rule.site(word).needs(needed, "port ranges");
        String each =
            systems.stream().anyMatch(ParserRelease.V4_0.older()) ? null : portByPort(rule, word);
        newest = each == null ? coarsened(rule, words, finding) : finding.spelled(each);
      } else if (!isOld && newest == null) {
        needed = ParserRelease.V4_0;
        newest =
            coarsened(
                rule,
                words,
                rule.site(word)
                    .needs(needed, "permissions, conditions or quotes in a network rule"));
      }
    }
    if (newest != null) {
      found.add(newest);
    }
  }

  private static @Nullable String portByPort(RuleTokens rule, Token range) {
    if (!range.text().matches("\\d{1,5}-\\d{1,5}")) {
      return null;
    }
    String[] ends = range.text().split("-", 2);
    List<String> rules =
        IntStream.rangeClosed(Integer.parseInt(ends[0]), Integer.parseInt(ends[1]))
            .limit(MOST_PORTS_SPELLED_OUT + 1)
            .mapToObj(port -> rule.edited(Map.of(range, String.valueOf(port))))
            .toList();
    return rules.size() > MOST_PORTS_SPELLED_OUT ? null : String.join("\n", rules);
  }

  /** Offers the family and type alone, unless the rule denies or names no family. */
  private static CompatFinding coarsened(
      RuleTokens rule, List<Token> words, CompatFinding finding) {
    List<String> names =
        words.stream().filter(word -> word.kind() == Token.Kind.WORD).map(Token::text).toList();
    if (names.isEmpty() || rule.hasQualifier("deny") || rule.hasQualifier("prompt")) {
      return finding;
    }
    return finding
        .advising("family and type alone allow more")
        .spelled(
            (rule.hasQualifier("audit") ? "audit " : "")
                + "network "
                + String.join(" ", names)
                + ",");
  }
}
