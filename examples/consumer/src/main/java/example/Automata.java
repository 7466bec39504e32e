package example;

import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.AutomatonView;
import io.github.aamatch.match.Dfa;
import io.github.aamatch.match.ProfileView;
import io.github.aamatch.match.TableFault;
import io.github.aamatch.pack.CompiledPolicy;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/**
 * Takes every automaton out of any compiler's file, verifies it on its own, and walks it.
 *
 * <p>Usage: {@code Automata FILE KERNEL INPUT...}, as in {@code Automata web.bin 6.12 /etc/passwd}.
 */
public final class Automata {
  private Automata() {}

  /** Prints a line for each automaton, and under it one for each input or each fault. */
  public static void main(String[] args) throws IOException {
    if (args.length < 2) {
      System.err.println("usage: Automata FILE KERNEL INPUT...");
      System.exit(2);
    }
    CompiledPolicy policy = CompiledPolicy.read(Path.of(args[0]));
    Kernel kernel = Kernel.named(args[1]);
    List<String> inputs = List.of(args).subList(2, args.length);
    try {
      for (ProfileView profile : policy.inspect()) {
        profile
            .attachment()
            .ifPresent(a -> show(profile.name() + " attachment", a, kernel, inputs));
        profile.files().ifPresent(a -> show(profile.name() + " file", a, kernel, inputs));
        profile.policydb().ifPresent(a -> show(profile.name() + " policydb", a, kernel, inputs));
      }
    } catch (PolicyException unreadable) {
      policy.faults(kernel, 100).forEach(System.out::println);
      System.exit(1);
    }
  }

  private static void show(
      String title, AutomatonView automaton, Kernel kernel, List<String> inputs) {
    byte[] tables = automaton.dfa().toBytes();
    List<TableFault> faults = Dfa.faults(tables, kernel, 100);
    System.out.println(title + ": " + (faults.isEmpty() ? "ok" : "refused"));
    if (!faults.isEmpty()) {
      faults.forEach(fault -> System.out.println("  " + fault));
      return;
    }
    Dfa dfa = Dfa.read(tables, kernel, Limits.defaults());
    for (String input : inputs) {
      int state = dfa.match(automaton.start(), input);
      int allowed = automaton.permissions(state, false).allow();
      System.out.println(
          "  " + input + ": state " + state + ", allows 0x" + Integer.toHexString(allowed));
    }
  }
}
