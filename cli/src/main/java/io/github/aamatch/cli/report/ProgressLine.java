package io.github.aamatch.cli.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.aamatch.core.internal.WorkProgress;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.function.IntPredicate;

/**
 * One line on standard error that says how far a long run has come. It appears only on a terminal,
 * only after a second, and is erased before any other output. Thread-safe.
 */
public final class ProgressLine implements AutoCloseable {
  private static final String ERASE = "\r\033[K";
  private static final long QUIET_MILLIS = 1000;
  private static final long TICK_MILLIS = 250;
  private static final int OUT = 1;
  private static final int ERR = 2;

  private final String command;
  private final OutputStream err;
  private final IntPredicate terminal;
  private final WorkProgress progress = WorkProgress.watch();
  private final long started = System.nanoTime();

  /** By file descriptor, whether its last line is unfinished, so that drawing would erase it. */
  private final boolean[] inLine = new boolean[ERR + 1];

  private boolean shown;
  private boolean closed;

  /** Watches this thread. {@code terminal} is asked about file descriptors. */
  ProgressLine(String command, OutputStream err, IntPredicate terminal) {
    this.command = command;
    this.err = err;
    this.terminal = terminal;
  }

  /** Starts to watch this thread. {@code err} is the standard error of the process. */
  public static ProgressLine start(String command, OutputStream err) {
    ProgressLine line = new ProgressLine(command, err, ProgressLine::isTerminal);
    Thread ticker = new Thread(line::tick, "progress");
    ticker.setDaemon(true);
    ticker.start();
    return line;
  }

  private void tick() {
    try {
      Thread.sleep(QUIET_MILLIS);
      while (draw()) {
        Thread.sleep(TICK_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (OutOfMemoryError e) {
      // The command meets the same, and reports it.
    }
  }

  /** Returns false if there will never be anything to draw. */
  synchronized boolean draw() {
    if (closed || !terminal.test(ERR)) {
      return false;
    }
    WorkProgress.Stage stage = progress.stage();
    if (stage != null && !inLine[ERR] && !(inLine[OUT] && terminal.test(OUT))) {
      String pass = stage.pass() > 1 ? "pass " + stage.pass() + ", " : "";
      boolean counts = stage.total() > 1 && stage.done() < stage.total();
      long seconds = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - started);
      String count = counts ? pass + stage.done() + " of " + stage.total() : "working";
      print(ERASE + "aamatch " + command + ": " + count + " (" + seconds + " s)");
      shown = true;
    }
    return true;
  }

  private void erase() {
    if (shown) {
      print(ERASE);
      shown = false;
    }
  }

  private void print(String text) {
    try {
      err.write(text.getBytes(UTF_8));
    } catch (IOException terminalIsGone) {
      closed = true;
    }
  }

  /** Returns the standard output to use in place of {@code out}. */
  public OutputStream out(OutputStream out) {
    return new ErasingStream(out, OUT);
  }

  /** Returns the standard error to use. */
  public OutputStream err() {
    return new ErasingStream(err, ERR);
  }

  @Override
  public synchronized void close() {
    erase();
    closed = true;
    progress.close();
  }

  /** Java cannot ask. Linux names the device; elsewhere it must be the console's, as output is. */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean isTerminal(int descriptor) {
    if ("dumb".equals(System.getenv("TERM"))) {
      return false;
    }
    try {
      Path link = Path.of("/proc/self/fd/" + descriptor);
      return Files.isSymbolicLink(link)
          ? Files.readSymbolicLink(link).toString().matches("/dev/(pts/.+|tty.*|console)")
          : System.console() != null
              && Files.isSameFile(Path.of("/dev/fd/" + descriptor), Path.of("/dev/fd/" + OUT));
    } catch (IOException unknown) {
      return false;
    }
  }

  private final class ErasingStream extends FilterOutputStream {
    private final int descriptor;

    ErasingStream(OutputStream out, int descriptor) {
      super(out);
      this.descriptor = descriptor;
    }

    @Override
    public void write(int value) throws IOException {
      write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      synchronized (ProgressLine.this) {
        if (length > 0) {
          erase();
          inLine[descriptor] = bytes[offset + length - 1] != '\n';
          out.write(bytes, offset, length);
        }
      }
    }
  }
}
