package example;

import io.github.aamatch.core.PolicyException;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Request;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import java.io.IOException;
import java.nio.file.Path;

/** Usage: {@code Ask POLICY LABEL REQUEST}, as in {@code Ask web.bin web "/etc/passwd r"}. */
public final class Ask {
  private Ask() {}

  /** Prints whether Linux 6.12, with the policy loaded, would allow the request. */
  public static void main(String[] args) throws IOException {
    try {
      Decision decision =
          read(Path.of(args[0]))
              .load(Kernel.linux("6.12"))
              .task(args[1])
              .decide(Request.parse(args[2]));
      System.out.println(decision.isAllowed() ? "allowed" : "denied");
    } catch (PolicyException e) {
      System.out.println("no answer: " + e.getMessage());
    }
  }

  private static CompiledPolicy read(Path file) throws IOException {
    return file.toString().endsWith(".profile")
        ? PolicyCompiler.create().compile(PolicyParser.create().parse(file)).policy()
        : CompiledPolicy.read(file);
  }
}
