package io.github.aamatch.cli.command;

import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.internal.Bytes;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/** Words exceptions for standard error. */
public final class Errors {
  private Errors() {}

  /** Returns what an option's setter throws. Picocli would put its signature before any other. */
  public static ParameterException badValue(String message) {
    return new ParameterException(new CommandLine(CommandSpec.create()), message);
  }

  public static void report(Console console, Exception error) {
    console.out.flush();
    // Faults in text start with file:line:column, where editors look for it, and come escaped.
    console.err.print(
        error instanceof PolicyTextException
            ? error.getMessage() + "\n"
            : "aamatch: " + Bytes.printable(describe(error)) + "\n");
  }

  /** The JDK's file exceptions give the name alone, and leave the reason to their class. */
  public static String describe(Exception error) {
    if (error instanceof UncheckedIOException unchecked && unchecked.getCause() != null) {
      return describe(unchecked.getCause());
    }
    String message = error.getMessage() == null ? error.toString() : error.getMessage();
    if (error instanceof NoSuchFileException) {
      return message + ": no such file or directory";
    } else if (error instanceof AccessDeniedException) {
      return message + ": permission denied";
    } else if (error instanceof NotDirectoryException
        || error instanceof FileAlreadyExistsException) {
      return message + ": not a directory";
    }
    return message;
  }
}
