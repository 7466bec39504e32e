package io.github.aamatch.cli;

import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.input.Member;
import java.io.IOException;
import java.nio.file.Path;

/** Compiles a POLICY argument that is text. */
final class TextPolicies {
  TextPolicies(PolicyOptions options, Limits limits) throws IOException {}

  /** Compiles one file. */
  CompiledPolicy compile(Member file) throws IOException {
    throw new PolicyException(file.name() + ": is not compiled policy");
  }

  /** Compiles the profiles of a directory or archive that holds no compiled policy. */
  CompiledPolicy compileAll(Path container) throws IOException {
    throw new PolicyException(container + ": holds no compiled policy");
  }
}
