package io.github.aamatch.analyze.learn;

import java.util.ArrayList;
import java.util.List;

/** A file's lines, to which others are added. Those that stay keep their bytes. Immutable. */
public final class EditedText {
  private static final int CONTEXT = 3;

  /** A line with its line end, and its mark in a patch: a space, a plus or a minus. */
  private record Line(char mark, String text) {}

  private final List<Line> lines;

  private EditedText(List<Line> lines) {
    this.lines = lines;
  }

  static EditedText of(String saved) {
    List<Line> lines = new ArrayList<>();
    for (int start = 0, end; start < saved.length(); start = end) {
      end = saved.indexOf('\n', start) + 1;
      end = end == 0 ? saved.length() : end;
      lines.add(new Line(' ', saved.substring(start, end)));
    }
    return new EditedText(lines);
  }

  /** Returns a line, counted from 1, with its line end. */
  String line(int number) {
    return lines.get(index(number)).text;
  }

  private int index(int number) {
    int index = 0;
    for (int seen = 0; index < lines.size(); index++) {
      if (lines.get(index).mark != '-' && ++seen == number) {
        break;
      }
    }
    return index;
  }

  /** Adds lines before the line {@code number}, or at the end if there is no such line. */
  EditedText insert(int number, List<String> added) {
    List<Line> edited = new ArrayList<>(lines);
    int at = index(number);
    if (at > 0 && !added.isEmpty() && !lines.get(at - 1).text.endsWith("\n")) {
      at += replace(edited, at - 1, lines.get(at - 1).text + lineEnd()) - 1;
    }
    edited.addAll(at, added.stream().map(text -> new Line('+', ended(text))).toList());
    return new EditedText(edited);
  }

  /**
   * Outside file rules, apparmor_parser can take a comma and a carriage return for more of the word
   * before them, as in {@code network inet dgram,}. A space keeps them apart.
   */
  private String ended(String rule) {
    boolean apart = lineEnd().length() > 1 && rule.matches("\\s*(?!owner )[a-z].*,");
    return rule + (apart ? " " : "") + lineEnd();
  }

  /** Breaks a line in two at an offset, and indents the second part. */
  EditedText split(int number, int offset, String indent) {
    List<Line> edited = new ArrayList<>(lines);
    String text = line(number);
    String rest = indent + text.substring(offset).stripLeading();
    replace(edited, index(number), text.substring(0, offset) + lineEnd(), rest);
    return new EditedText(edited);
  }

  /** Returns the number of entries that take the place of the one. */
  private static int replace(List<Line> lines, int index, String... texts) {
    Line old = lines.remove(index);
    int at = index;
    if (old.mark == ' ') {
      lines.add(at++, new Line('-', old.text));
    }
    for (String text : texts) {
      lines.add(at++, new Line('+', text));
    }
    return at - index;
  }

  private String lineEnd() {
    return !lines.isEmpty() && lines.get(0).text.endsWith("\r\n") ? "\r\n" : "\n";
  }

  public boolean isChanged() {
    return lines.stream().anyMatch(line -> line.mark != ' ');
  }

  public String text() {
    StringBuilder text = new StringBuilder();
    lines.stream().filter(line -> line.mark != '-').forEach(line -> text.append(line.text));
    return text.toString();
  }

  /** Returns the changes as a unified diff, which is empty if there are none. */
  public String patch(String name) {
    StringBuilder patch = new StringBuilder();
    for (int at = 0; at < lines.size(); at++) {
      if (lines.get(at).mark == ' ') {
        continue;
      }
      int last = at;
      for (int i = at; i < lines.size() && i <= last + 2 * CONTEXT + 1; i++) {
        last = lines.get(i).mark == ' ' ? last : i;
      }
      int from = Math.max(0, at - CONTEXT);
      int to = Math.min(lines.size(), last + CONTEXT + 1);
      patch.append("@@ -" + range(from, to, '+') + " +" + range(from, to, '-') + " @@\n");
      for (Line line : lines.subList(from, to)) {
        patch.append(line.mark).append(line.text);
        patch.append(line.text.endsWith("\n") ? "" : "\n\\ No newline at end of file\n");
      }
      at = last;
    }
    // A tab tells patch(1) where a name with spaces ends.
    String end = name.contains(" ") ? "\t\n" : "\n";
    return patch.isEmpty() ? "" : "--- " + name + end + "+++ " + name + end + patch;
  }

  private String range(int from, int to, char leftOut) {
    long before = lines.subList(0, from).stream().filter(line -> line.mark != leftOut).count();
    long count = lines.subList(from, to).stream().filter(line -> line.mark != leftOut).count();
    return (count == 0 ? before : before + 1) + "," + count;
  }
}
