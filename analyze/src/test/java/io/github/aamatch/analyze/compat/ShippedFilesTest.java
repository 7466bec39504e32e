package io.github.aamatch.analyze.compat;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.lang.Include;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.pack.CompileWarning;
import io.github.aamatch.pack.PolicyCompiler;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ShippedFilesTest {
  private static List<CompileWarning> warnings(String abi, String profile) {
    PolicyParser parser =
        PolicyParser.create()
            .withResolver(
                (name, searched, limits) ->
                    Optional.of(
                        Include.file(name, ShippedFiles.standIns().get(name).getBytes(UTF_8))));
    return PolicyCompiler.create()
        .withKernel(Kernel.named("ubuntu-24.04"))
        .compile(parser.parse("p", "abi <" + abi + ">,\n" + profile))
        .warnings();
  }

  @Test
  void theStandInForTheIpAbiKeepsPorts() {
    String profile = "profile p { network inet stream port=80, }";
    assertThat(warnings("abi/4.0", profile)).isNotEmpty();
    assertThat(warnings("abi/4.0-ip", profile)).isEmpty();
  }

  @Test
  void theStandInForAbi5KeepsItsFlags() {
    String profile = "profile p flags=(interruptible, kill.signal=hup) {}";
    assertThat(warnings("abi/4.0", profile)).isNotEmpty();
    assertThat(warnings("abi/5.0", profile)).isEmpty();
  }
}
