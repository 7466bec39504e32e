package io.github.aamatch.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.aamatch.cli.report.JsonObject;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.io.AtomicFiles;
import io.github.aamatch.kernel.Kernel;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The streams of one run. Text is UTF-8 with LF line ends, whatever the locale. */
public final class Console {
  public final InputStream in;

  /** Buffered; {@code Main} flushes it, and reports a failed write. */
  public final PrintStream out;

  public final PrintStream err;

  /** The kernel that the command answers for, once it has needed one. */
  private @Nullable Kernel kernel;

  private boolean oneLine;

  public Console(InputStream in, OutputStream out, OutputStream err) {
    this.in = in;
    this.out = new PrintStream(new BufferedOutputStream(out, 1 << 16), false, UTF_8);
    this.err = new PrintStream(err, true, UTF_8);
  }

  /** Prints a line whose names the caller has made {@linkplain Bytes#printable printable}. */
  public void line(String text) {
    out.print(text + "\n");
  }

  /** Notes the kernel that the command answers for, and warns of what that assumes. */
  public void answerFor(Kernel chosen) {
    kernel = chosen;
    chosen.warnings().forEach(this::warn);
  }

  /** Has {@link #json} print JSON Lines from now on. */
  public void keepJsonOnOneLine() {
    oneLine = true;
  }

  /** Prints a report. If its kernel rests on assumptions, {@code kernelModel} names them. */
  public void json(JsonObject report) {
    if (kernel != null && !kernel.warnings().isEmpty()) {
      report.put(
          "kernelModel",
          new JsonObject()
              .put("follows", kernel.follows())
              .put("evidence", kernel.isCheckedLive() ? "run" : "read")
              .put("warnings", kernel.warnings()));
    }
    if (oneLine) {
      report.printLine(out);
    } else {
      report.print(out);
    }
  }

  /** Replaces a file. A name for one of this run's streams, such as /dev/stdout, adds to that. */
  public void write(Path file, byte[] data) throws IOException {
    switch (AtomicFiles.descriptor(file)) {
      case 1 -> out.write(data);
      case 2 -> err.write(data);
      default -> AtomicFiles.write(file, data);
    }
  }

  /** Prints a warning on standard error, escaped for a terminal. */
  public void warn(String text) {
    err.print("aamatch: warning: " + Bytes.printable(text) + "\n");
  }
}
