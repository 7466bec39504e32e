package io.github.aamatch.cli.ask;

import io.github.aamatch.match.Request;
import io.github.aamatch.match.question.RequestWords;
import java.util.List;
import java.util.StringJoiner;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Turns the arguments after LABEL into a request. */
final class RequestArguments {
  /** For the help of those arguments. */
  static final String REQUEST =
      "PATH and PERMS (letters of rwacdlkmx), or any request, written much like a rule.";

  @Option(names = "--owner", description = "The task owns the file. By default it does not.")
  boolean owner;

  /** Lets {@code ->} through, which would otherwise be taken for an option. */
  static void configure(CommandLine line) {
    line.setUnmatchedOptionsArePositionalParams(true);
  }

  /** Parses {@code PATH PERMS}, or a request as one argument or several. */
  Request parse(List<String> arguments) {
    return parseText(join(arguments, owner));
  }

  /** Returns the text of a request. An argument that starts with a slash is one path, as it is. */
  static String join(List<String> arguments, boolean owner) {
    StringJoiner text = new StringJoiner(" ");
    for (String word : arguments) {
      if (word.startsWith("--")) {
        throw new IllegalArgumentException("unknown option " + word);
      }
      text.add(word.startsWith("/") ? RequestWords.quote(word) : word);
    }
    return withOwner(text.toString(), owner);
  }

  static String withOwner(String text, boolean owner) {
    return owner && !text.matches("(?s)owner( .*)?") ? "owner " + text : text;
  }

  /** Parses a request in which a path is already quoted where it has to be. */
  static Request parseText(String text) {
    try {
      return Request.parse(text);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("in the request '" + text + "': " + e.getMessage(), e);
    }
  }
}
