package io.github.aamatch.analyze.expect;

import io.github.aamatch.analyze.reach.AccessSearch;
import io.github.aamatch.analyze.reach.RequestSet;
import io.github.aamatch.analyze.reach.RuleText;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Errno;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Escapes;
import io.github.aamatch.core.layout.RequestChecks;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.QuestionParser;
import io.github.aamatch.match.question.RequestWords;
import io.github.aamatch.pack.glob.GlobSyntaxException;
import io.github.aamatch.rules.Rule;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads an expectations file. docs/testing.md describes the format. */
public final class ExpectationParser {
  private static final String HEADER = "aamatch-test";
  private static final List<String> VERSIONS = List.of("1", "2");

  /** These lines hold a rule of policy text, which is not split into a request's words. */
  private static final Pattern NEVER =
      Pattern.compile(
          "\\s*(?:never(\\s+follow)?|(except)(?!\\s+(?:profile|written)\\b))(?:\\s+|$)");

  /** Each check takes in all the exceptions before it, so the later ones get one between them. */
  private static final int EXCEPTIONS_CHECKED_ALONE = 16;

  private static final int MOST_ERRORS = 20;

  /** A {@code profile} line, which has either a label or a glob, and the expectations under it. */
  public record Block(
      SourcePosition position,
      String source,
      @Nullable Label label,
      @Nullable ProfileGlob glob,
      List<ExpectedLine> lines) {}

  private final Limits limits;
  private final String file;
  private final List<Block> blocks = new ArrayList<>();
  private final List<Diagnostic> errors = new ArrayList<>();
  private boolean sawHeader;
  private boolean firstVersion;

  /** Whether the last never line had a fault, so that its exceptions have nothing to attach to. */
  private boolean skipsExceptions;

  private @Nullable Block open;
  private int lineNumber;
  private int items;

  private ExpectationParser(String file, Limits limits) {
    this.limits = limits;
    this.file = file;
  }

  /**
   * Parses decoded text.
   *
   * @throws PolicyTextException if it has faults, or expects nothing
   */
  public static List<Block> parse(String file, String text, Limits limits) {
    ExpectationParser parser = new ExpectationParser(file, limits);
    Iterator<String> lines = text.lines().iterator();
    while (lines.hasNext() && parser.errors.size() < MOST_ERRORS) {
      parser.line(lines.next());
      limits.check(Limit.ITEMS, parser.items, file);
      if (!parser.sawHeader && !parser.errors.isEmpty()) {
        break;
      }
    }
    return parser.finish();
  }

  private void checkManyExceptions(ExpectedLine line) {
    try {
      if (line instanceof Never never && never.exceptedRules().size() > EXCEPTIONS_CHECKED_ALONE) {
        never.search(limits);
      }
    } catch (IllegalArgumentException e) {
      errors.add(new Diagnostic(line.position(), String.valueOf(e.getMessage()), line.source()));
    }
  }

  private List<Block> finish() {
    blocks.forEach(block -> block.lines.forEach(this::checkManyExceptions));
    if (errors.isEmpty() && open != null) {
      errors.add(new Diagnostic(open.position, "this { is never closed", open.source));
    }
    if (errors.isEmpty() && blocks.stream().allMatch(block -> block.lines.isEmpty())) {
      errors.add(new Diagnostic(new SourcePosition(file, 1, 1), "the file expects nothing", ""));
    }
    if (!errors.isEmpty()) {
      throw new PolicyTextException(errors);
    }
    return List.copyOf(blocks);
  }

  private SourcePosition at(int index) {
    return new SourcePosition(file, lineNumber, index + 1);
  }

  private void line(String source) {
    lineNumber++;
    SourcePosition start = at(source.length() - source.stripLeading().length());
    try {
      Matcher keyword = NEVER.matcher(source);
      if (open != null && keyword.lookingAt()) {
        items++;
        neverOrException(keyword, start, source, open.lines);
        return;
      }
      RequestWords words = RequestWords.of(source);
      if (words.isEmpty()) {
        return;
      }
      items++;
      if (!sawHeader) {
        header(words);
      } else if (open == null) {
        openBlock(words, start, source);
      } else if (words.accept("}")) {
        open = null;
      } else if (words.accept("except")) {
        exceptProfiles(words, start, source, open.lines);
      } else {
        open.lines.add(expectation(words, start, source));
      }
      words.finish();
    } catch (PolicyTextException e) {
      errors.addAll(e.diagnostics());
    } catch (IllegalArgumentException e) {
      SourcePosition position = e instanceof RequestWords.SyntaxException s ? at(s.index()) : start;
      errors.add(new Diagnostic(position, String.valueOf(e.getMessage()), source));
    }
  }

  private void header(RequestWords words) {
    if (!words.accept(HEADER)) {
      throw words.error(
          "expected the first line to be \"" + HEADER + " 1\" or \"" + HEADER + " 2\"");
    }
    String version = words.take("the format's version");
    if (!VERSIONS.contains(version)) {
      throw words.error("this release reads versions 1 and 2 only; upgrade aamatch");
    }
    sawHeader = true;
    firstVersion = version.equals("1");
  }

  private void openBlock(RequestWords words, SourcePosition start, String source) {
    if (!words.accept("profile")) {
      throw new IllegalArgumentException("expected profile LABEL {");
    }
    String name = words.take("a label");
    open = new Block(start, source, Label.parse(name), null, new ArrayList<>());
    if (!firstVersion && RequestWords.hasWildcard(name)) {
      open =
          new Block(start, source, null, ProfileGlob.of(start, source, name, limits), open.lines);
    }
    blocks.add(open);
    if (!words.accept("{")) {
      throw words.error("expected { after the label");
    }
  }

  private void neverOrException(
      Matcher keyword, SourcePosition start, String source, List<ExpectedLine> lines) {
    if (firstVersion) {
      throw new IllegalArgumentException(
          "never and except need \"" + HEADER + " 2\" as the first line");
    }
    boolean excepts = keyword.group(2) != null;
    skipsExceptions |= !excepts;
    Rule rule = RuleText.parse(source, keyword.end(), start, limits);
    if (!excepts) {
      boolean follows = keyword.group(1) != null;
      lines.add(
          new Never(
              start,
              source,
              rule,
              follows,
              new ArrayList<>(),
              new ArrayList<>(),
              new ArrayList<>()));
      skipsExceptions = false;
    } else if (!skipsExceptions) {
      Never never = lastNever(lines);
      if (!RequestSet.of(never.rule(), limits).overlaps(RequestSet.grantedBy(rule, limits))) {
        throw new IllegalArgumentException("the never line covers none of these requests");
      }
      never.exceptedRules().add(rule);
      if (never.exceptedRules().size() <= EXCEPTIONS_CHECKED_ALONE) {
        never.search(limits);
      }
    }
  }

  private static Never lastNever(List<ExpectedLine> lines) {
    if (!lines.isEmpty() && lines.get(lines.size() - 1) instanceof Never never) {
      return never;
    }
    throw new IllegalArgumentException("an except line must follow a never line");
  }

  private void exceptProfiles(
      RequestWords words, SourcePosition start, String source, List<ExpectedLine> lines) {
    ProfileGlob glob = null;
    String files = Never.ALL_FILES;
    if (words.accept("profile")) {
      glob = ProfileGlob.of(start, source, words.take("a profile or a glob"), limits);
    } else if (!words.accept("written") || !words.accept("files")) {
      throw words.error("expected except RULE, except profile GLOB or except written files");
    } else if (words.peek() != null) {
      files = Escapes.collapseSlashes(words.take("a glob"));
      if (files.contains("@{")) {
        throw words.error("a glob here has no variables; write out their values");
      }
      try {
        AccessSearch.of(RequestSet.ofFiles(files, Access.WRITE, limits), List.of(), limits);
      } catch (GlobSyntaxException e) {
        throw words.error(String.valueOf(e.getMessage()));
      }
    }
    if (skipsExceptions) {
      return;
    }
    Never never = lastNever(lines);
    if (glob != null) {
      never.exceptedProfiles().add(glob);
    } else if (never.follows()) {
      never.exceptedFiles().add(files);
    } else {
      throw new IllegalArgumentException("only \"never follow\" goes through written files");
    }
  }

  private Expectation expectation(RequestWords words, SourcePosition start, String source) {
    boolean allow = words.accept("allow");
    if (!allow && !words.accept("deny")) {
      throw new IllegalArgumentException(
          firstVersion ? "expected allow, deny or }" : "expected allow, deny, never, except or }");
    }
    String result = words.after("=>", allow ? "a label" : "an error, such as EACCES");
    Label target = allow && result != null ? Label.parse(result) : null;
    Errno errno = !allow && result != null ? errno(result) : null;
    boolean owner = words.accept("owner");
    boolean other = !owner && words.accept("other");
    if (!String.valueOf(words.peek()).startsWith("change_")) {
      words.refuseWildcards();
    }
    Question question = QuestionParser.parse(words, owner);
    if (allow && !other && question instanceof Question.File file && file.mask() == Access.CREATE) {
      question = file.byCreator();
    }
    List<Question> questions = new ArrayList<>();
    for (Question part : allow ? List.of(question) : eachPermission(question)) {
      questions.add(part);
      Question owned = owner || other ? null : asOwner(part);
      if (owned != null) {
        questions.add(owned);
      }
    }
    return new Expectation(start, source, allow, questions, target, errno);
  }

  private static Errno errno(String name) {
    RequestChecks.number("error", name, Arrays.stream(Errno.values()).map(Errno::name).toList());
    return Errno.valueOf(name);
  }

  /** Like a deny rule, {@code deny /f rw} means that neither is allowed. */
  private static List<Question> eachPermission(Question question) {
    if (!(question instanceof Question.File file)) {
      return List.of(question);
    }
    List<Question> parts = new ArrayList<>();
    for (int rest = file.mask(); rest != 0; rest &= rest - 1) {
      parts.add(new Question.File(file.file(), Integer.lowestOneBit(rest), file.owner()));
    }
    return parts;
  }

  /** Like a rule, a line that says nothing of ownership is about owners too. */
  private static @Nullable Question asOwner(Question question) {
    if (question instanceof Question.File q) {
      return new Question.File(q.file(), q.mask(), true);
    } else if (question instanceof Question.Link q) {
      return new Question.Link(q.link(), q.target(), true);
    } else if (question instanceof Question.Exec q) {
      return new Question.Exec(q.program(), true, q.xattrs(), q.onExec());
    }
    return null;
  }
}
