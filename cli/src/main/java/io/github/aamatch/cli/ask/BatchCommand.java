package io.github.aamatch.cli.ask;

import io.github.aamatch.analyze.PolicyInput;
import io.github.aamatch.analyze.input.NoProfilesException;
import io.github.aamatch.cli.batch.BatchSession;
import io.github.aamatch.cli.command.Console;
import io.github.aamatch.cli.command.Errors;
import io.github.aamatch.cli.command.PolicyOptions;
import io.github.aamatch.cli.command.Subcommand;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Errno;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.io.FileNames;
import io.github.aamatch.pack.CompiledPolicy;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Answer a script of questions, one line each, exactly as a real kernel does through"
          + " oracle/ask-kernel. Each answer is flushed, so a program can drive this over a pipe.",
      "With --json, answer one JSON request a line about POLICY, as query --json does."
    },
    footer = {
      "",
      "Fields are separated by tabs, and \\xNN is a byte:",
      "  load FILE                           ok | refused ERRNO reason",
      "  reset | profiles | features",
      "  file LABEL owner|other PATH         allow deny audit quiet, in hex",
      "  query LABEL BYTES                   the same for a raw query",
      "  exec LABEL PATH [XATTR VALUE]...    ok label (mode) | denied ERRNO",
      "  hat LABEL HAT...",
      "  change LABEL TARGET",
      "  link LABEL owner|other LINK TARGET",
      "  context LABEL                       the lsm_ctx record, in hex",
      "",
      "With --json, a line has the keys label and request, and may have owner and id. A bad line"
          + " gets an object with the key error, and exit status 2 at the end.",
      "",
      "Examples:",
      "  echo '{\"label\":\"web\",\"request\":\"/a r\"}' | aamatch batch --json web.bin",
      "  printf 'load\\tweb.bin\\nfile\\tweb\\tother\\t/etc/passwd\\n' | aamatch batch"
    })
public final class BatchCommand extends Subcommand {
  @Mixin PolicyOptions options;
  @Mixin RequestArguments arguments;
  @Mixin RestrictOption restrictions;

  @Option(names = "--json", description = "Take POLICY, and read and write JSON Lines.")
  boolean json;

  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "SCRIPT|POLICY",
      description = "The script; by default standard input. With --json, the policy.")
  @Nullable Path first;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "REQUESTS",
      description = "With --json, the file of requests. Default: standard input.")
  @Nullable Path requests;

  @Override
  public int run(Console console) throws IOException {
    if (!json && (requests != null || arguments.owner || !restrictions.settings.isEmpty())) {
      throw new IllegalArgumentException("a second file, --owner and --restrict need --json");
    }
    Path lines = json ? requests : first;
    boolean piped = lines == null || lines.toString().equals("-");
    if (lines != null && !piped && Files.isDirectory(lines)) {
      throw new IOException(FileNames.name(lines) + ": is a directory");
    }
    try (InputStream file = lines == null || piped ? null : Files.newInputStream(lines)) {
      InputStream in = file == null ? console.in : file;
      return json ? answerJson(in, piped, console) : answerAll(in, console);
    }
  }

  private int answerJson(InputStream in, boolean piped, Console console) throws IOException {
    if (first == null || (piped && first.toString().equals("-"))) {
      throw new IllegalArgumentException(
          "--json needs a POLICY, which cannot share standard input with the requests");
    }
    console.keepJsonOnOneLine();
    PolicyInput input = options.readForQuestion(first, limits());
    return new JsonBatch(input, restrictions.applyTo(input.load()), arguments.owner, console)
        .answerAll(in);
  }

  /** A file that cannot be read gets an error as its answer, so that lines stay in step. */
  private int answerAll(InputStream source, Console console) throws IOException {
    Limits limits = limits();
    BatchSession session =
        new BatchSession(options.kernel(limits), limits, name -> streams(name, limits));
    InputStream in = new BufferedInputStream(source, 1 << 16);
    int status = YES;
    for (String line = readLine(in, limits); line != null; line = readLine(in, limits)) {
      if (line.isEmpty() || line.startsWith("#")) {
        continue;
      }
      String answer;
      try {
        answer = session.answer(line);
      } catch (IOException | PolicyException | InvalidPathException e) {
        Errors.report(console, e);
        answer = "error\t" + Bytes.printable(Errors.describe(e));
        status = NO_ANSWER;
      }
      console.out.writeBytes(Bytes.encode(answer + "\n"));
      if (console.out.checkError()) {
        return NO_ANSWER;
      }
    }
    return status;
  }

  /** Text that does not compile is, to a kernel, bytes without a version. */
  private List<byte[]> streams(String name, Limits limits) throws IOException {
    try {
      // A file called "-" is meant, since standard input may be the script.
      PolicyInput input =
          options.readForQuestion(FileNames.path(name.equals("-") ? "./-" : name), limits);
      return input.compile().files().stream().map(CompiledPolicy::toBytes).toList();
    } catch (NoProfilesException e) {
      return List.of(new byte[0]);
    } catch (PolicyTextException e) {
      Diagnostic first = e.diagnostics().get(0);
      String reason = "neither packed policy nor policy text: " + first.position() + ": ";
      throw new MalformedPolicyException(0, reason + first.message(), Errno.EPROTONOSUPPORT);
    }
  }

  private static @Nullable String readLine(InputStream in, Limits limits) throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int b = in.read(); b != '\n'; b = in.read()) {
      if (b < 0) {
        return line.size() == 0 ? null : Bytes.decode(line.toByteArray());
      }
      line.write(b);
      limits.check(Limit.TEXT_BYTES, line.size(), "a line of the script");
    }
    return Bytes.decode(line.toByteArray());
  }
}
