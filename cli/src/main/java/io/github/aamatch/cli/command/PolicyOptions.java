package io.github.aamatch.cli.command;

import io.github.aamatch.analyze.PolicyInput;
import io.github.aamatch.analyze.PolicyReader;
import io.github.aamatch.analyze.input.InputAccess;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Request;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of every command that takes a POLICY, and the reading of that argument. */
public final class PolicyOptions {
  /** For the help of a POLICY parameter. */
  public static final String POLICY =
      "Compiled policy or policy text: a file, directory, archive, package or ConfigMap; - is standard input.";

  @Mixin public KernelOption kernel;

  @Option(
      names = {"-I", "--include"},
      paramLabel = "DIR",
      description = "Where to find the includes that the policy lacks; may be repeated.")
  public List<Path> includes = new ArrayList<>();

  @Option(
      names = {"-b", "--base"},
      paramLabel = "DIR",
      description = "The base directory of policy text.")
  public @Nullable Path base;

  /** Where {@code -} is read from and warnings go; {@code Main} sets it. */
  public Console console =
      new Console(
          InputStream.nullInputStream(),
          OutputStream.nullOutputStream(),
          OutputStream.nullOutputStream());

  public Kernel kernel(Limits limits) throws IOException {
    return kernel.get(limits);
  }

  /** Reads POLICY for a gate, which fails on whatever cannot be examined. */
  public PolicyInput read(Path policy, Limits limits) throws IOException {
    return read(List.of(policy), limits);
  }

  /** Like {@link #read(Path, Limits)}, for arguments that are loaded together. */
  public PolicyInput read(List<Path> policies, Limits limits) throws IOException {
    return read(PolicyReader.create(), policies, limits);
  }

  /** Like {@link #read(List, Limits)}, with the options applied to a given reader. */
  public PolicyInput read(PolicyReader plain, List<Path> policies, Limits limits)
      throws IOException {
    PolicyReader reader = plain.withLimits(limits).withIncludeDirectories(includes);
    reader = base == null ? reader : reader.withBaseDirectory(base);
    reader = kernel.kernelName == null ? reader : reader.withKernel(kernel(limits));
    PolicyInput input =
        policies.equals(List.of(Path.of("-")))
            ? reader.read("stdin", console.in)
            : reader.read(policies);
    input.warnings().forEach(console::warn);
    if (kernel.kernelName == null && input.isKernelNamed()) {
      kernel.chosen.accept(input.kernel());
    }
    return input;
  }

  /** Reads POLICY for a question, which a broken file elsewhere in it does not stop. */
  public PolicyInput readForQuestion(Path policy, Limits limits) throws IOException {
    return read(policy, limits).skippingProblems(this::warn);
  }

  /** Like {@link #readForQuestion}, and may leave out the files that have no say in one request. */
  public PolicyInput readForRequest(Path policy, String label, Request request, Limits limits)
      throws IOException {
    return InputAccess.FOR_REQUEST.of(readForQuestion(policy, limits)).apply(label, request);
  }

  private void warn(PolicyTextException problem) {
    Diagnostic first = problem.diagnostics().get(0);
    List<SourcePosition> chain = first.position().includedFrom();
    String from = chain.isEmpty() ? "" : " (included from " + chain.get(chain.size() - 1) + ")";
    console.warn("answering despite " + first.position() + from + ": " + first.message());
  }
}
