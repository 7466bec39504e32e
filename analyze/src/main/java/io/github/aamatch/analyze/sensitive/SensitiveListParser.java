package io.github.aamatch.analyze.sensitive;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Escapes;
import io.github.aamatch.core.io.TextFiles;
import io.github.aamatch.pack.glob.GlobSyntaxException;
import io.github.aamatch.pack.glob.Globs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a list of sensitive paths. {@code SensitivePaths} describes the format. */
final class SensitiveListParser {
  private static final String HEADER = "aamatch-sensitive";
  private static final String VERSION = "1";
  private static final String HOME = "@{HOME}";
  private static final String HOMES = "/{root,home/[^.]*,var/home/[^.]*}";

  /** About what a glob takes once its homes are written out and it is parsed. */
  private static final long BYTES_PER_CHARACTER = 16;

  /** A line that is no comment: its first word, a second one that may be quoted, and the rest. */
  private static final Pattern LINE =
      Pattern.compile("(?md)^[ \\t]*+([^#\\s]\\S*+)[ \\t]*+(\"[^\"\\n]*+\"|\\S*+)[ \\t]*+(.*)");

  private final String file;
  private final String text;
  private final Limits limits;
  private final Matcher line;
  private long globBytes;

  private SensitiveListParser(String file, String text, Limits limits) {
    this.file = file;
    this.text = text;
    this.limits = limits;
    this.line = LINE.matcher(text);
  }

  static List<SensitiveEntry> parse(String file, String text, Limits limits) {
    SensitiveListParser parser = new SensitiveListParser(file, text.replace('\f', ' '), limits);
    parser.header();
    List<SensitiveEntry> entries = new ArrayList<>();
    while (parser.line.find()) {
      entries.add(parser.entry());
      limits.check(Limit.ITEMS, entries.size(), file);
    }
    return entries;
  }

  private void header() {
    boolean found = line.find();
    if (!found || !line.group(1).equals(HEADER)) {
      String message = "the first line must be '" + HEADER + " " + VERSION + "'";
      throw TextFiles.error(file, text, found ? line.start(1) : 0, message);
    }
    if (!line.group(2).equals(VERSION)) {
      throw error(2, "this aamatch reads version " + VERSION + " of the format, and no other");
    }
    if (!line.group(3).isEmpty() && !line.group(3).startsWith("#")) {
      throw error(3, "nothing may follow the version");
    }
  }

  private SensitiveEntry entry() {
    SensitiveKind kind = kind();
    String glob = glob();
    String reason = line.group(3).strip();
    if (reason.isEmpty()) {
      throw error(3, "give a reason after the glob, such as: the database's password");
    }
    try {
      return new SensitiveEntry(kind, glob, Globs.parse(glob, limits).pattern(), reason);
    } catch (GlobSyntaxException e) {
      throw error(2, String.valueOf(e.getMessage()));
    }
  }

  private SensitiveKind kind() {
    for (SensitiveKind kind : SensitiveKind.values()) {
      if (kind.toString().equals(line.group(1))) {
        return kind;
      }
    }
    String kinds = Arrays.toString(SensitiveKind.values());
    throw error(1, "there is no kind '" + Bytes.printable(line.group(1)) + "'; there are " + kinds);
  }

  /** An entry that matched nothing would protect nothing, in silence. */
  private String glob() {
    String glob = line.group(2);
    limits.check(
        Limit.TEXT_BYTES, globBytes += BYTES_PER_CHARACTER * glob.length(), file + ": its globs");
    if (glob.startsWith("\"")) {
      if (glob.length() == 1 || !glob.endsWith("\"")) {
        throw error(2, "this quote is never closed");
      }
      glob = glob.substring(1, glob.length() - 1);
    } else if (glob.codePoints().anyMatch(TextFiles::isLookalike)) {
      throw error(2, "the glob has a space, quote or dash that is not ASCII; quote it if it must");
    }
    glob = Escapes.collapseSlashes(glob.replace(HOME, HOMES));
    if (glob.contains("@{")) {
      throw error(2, "the only variable is " + HOME + "; write out the values of others");
    }
    if (!glob.startsWith("/")) {
      throw error(2, "expected a glob that starts with / or " + HOME);
    }
    if ((glob + "/").contains("/../") || (glob + "/").contains("/./")) {
      throw error(2, "the kernel's paths hold no \".\" or \"..\", so this would match nothing");
    }
    return glob;
  }

  private PolicyTextException error(int group, String message) {
    return TextFiles.error(file, text, line.start(group), message);
  }
}
