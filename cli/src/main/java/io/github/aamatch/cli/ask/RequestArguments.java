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

  /** Tells whether the arguments are just a path. */
  static boolean isBarePath(List<String> arguments) {
    return arguments.size() == 1 && arguments.get(0).startsWith("/");
  }

  /**
   * Parses {@code PATH PERMS}, where the path is taken as it is; or a request, as one argument or
   * several.
   */
  Request parse(List<String> arguments) {
    return parse(arguments, owner);
  }

  static Request parse(List<String> arguments, boolean owner) {
    if (isBarePath(arguments)) {
      throw new IllegalArgumentException("expected permissions, such as r, after the path");
    }
    StringJoiner text = new StringJoiner(" ");
    for (String word : arguments) {
      if (word.startsWith("--")) {
        throw new IllegalArgumentException("unknown option " + word);
      }
      text.add(word.startsWith("/") ? RequestWords.quote(word) : word);
    }
    return parseText(text.toString(), owner);
  }

  /** Parses a request in which a path is already quoted where it has to be. */
  static Request parseText(String request, boolean owner) {
    String text = owner && !request.matches("(?s)owner( .*)?") ? "owner " + request : request;
    try {
      return Request.parse(text);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("in the request '" + text + "': " + e.getMessage(), e);
    }
  }
}
