package io.github.aamatch.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.aamatch.core.internal.Bytes;
import java.io.BufferedOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;

/** The streams of one run. Text is UTF-8 with LF line ends, whatever the locale. */
final class Console {
  final InputStream in;

  /** Buffered; {@link Main} flushes it, and reports a failed write. */
  final PrintStream out;

  final PrintStream err;

  Console(InputStream in, OutputStream out, OutputStream err) {
    this.in = in;
    this.out = new PrintStream(new BufferedOutputStream(out, 1 << 16), false, UTF_8);
    this.err = new PrintStream(err, true, UTF_8);
  }

  /** Prints a line whose names the caller has made {@linkplain Bytes#printable printable}. */
  void line(String text) {
    out.print(text + "\n");
  }

  /** Prints a warning on standard error, escaped for a terminal. */
  void warn(String text) {
    err.print("aamatch: warning: " + Bytes.printable(text) + "\n");
  }
}
