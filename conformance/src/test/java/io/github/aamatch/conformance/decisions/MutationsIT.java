package io.github.aamatch.conformance.decisions;

import static io.github.aamatch.conformance.Sampling.SCALE;
import static io.github.aamatch.conformance.Sampling.SEED;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Oracle;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.Mode;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.profile.PackedProfile;
import io.github.aamatch.match.profile.PackedRules;
import io.github.aamatch.match.stream.Dialect;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.match.stream.ProfileWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Damaged policy gets the live kernel's verdict and errno. */
@Tag("kernel")
class MutationsIT {
  private static final int MUTANTS = 600;

  private static final List<String> POLICIES =
      List.of(
          """
          profile p /bin/p* xattrs=(security.t=x) flags=(attach_disconnected) {
            /a rw, /b px -> q, /c px -> :n:r, capability chown, signal, set rlimit nofile <= 9,
            ^h { /d r, }
          }
          """,
          "profile :n:q flags=(complain) { owner /e/* l, network inet, }\n");

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path directory;

  @ParameterizedTest
  @MethodSource("io.github.aamatch.conformance.Oracle#kernels")
  void verdictsAreTheKernels(String kernel) throws IOException {
    Random random = new Random(SEED * 31 + kernel.hashCode());
    List<Path> files = new ArrayList<>();
    for (String name :
        List.of(
            "", "x".repeat(250), "x".repeat(254), ":a/b:p", ":..:p", "gone//h", "p ", ":n :p")) {
      byte[] bytes =
          name.isEmpty()
              ? new byte[0]
              : ProfileWriter.write(CompiledProfile.empty(name, Mode.ENFORCE, false, 0).packed());
      files.add(Files.write(directory.resolve(files.size() + "-named"), bytes));
    }
    byte[] noise = new byte[8192];
    random.nextBytes(noise);
    for (byte[] stream :
        List.of(
            withData(16, new byte[1]),
            withData(200, new byte[1]),
            withData(1, noise),
            withData(2, noise))) {
      files.add(Files.write(directory.resolve(files.size() + "-data"), stream));
    }
    List<byte[]> seeds = new ArrayList<>();
    for (Compilers compiler : Compilers.available()) {
      for (String text : POLICIES) {
        seeds.add(Files.readAllBytes(compiler.compile(kernel, directory, "seed", text)));
      }
    }
    for (byte[] valid : seeds) {
      int[] structure = structure(valid);
      for (int at : structure) {
        // A name cut after its length: 8 is also the tag that ends a profile.
        if (at > 1 && valid[at - 2] == 4 && valid[at - 1] == 8) {
          files.add(
              Files.write(directory.resolve(files.size() + "-cut"), Arrays.copyOf(valid, at)));
        }
      }
      for (int i = 0; i < MUTANTS * SCALE / seeds.size(); i++) {
        int at =
            random.nextInt(4) == 0
                ? random.nextInt(valid.length)
                : structure[random.nextInt(structure.length)];
        byte[] mutant = valid.clone();
        switch (random.nextInt(6)) {
          case 0 -> mutant = Arrays.copyOf(valid, at);
          case 1 -> mutant[at] = (byte) random.nextInt(256);
          case 2 -> mutant[at] = (byte) random.nextInt(13);
          case 3 -> mutant[at] = (byte) "/: .&".charAt(random.nextInt(5));
          default -> mutant[at] = (byte) (mutant[at] ^ (1 << random.nextInt(8)));
        }
        files.add(Files.write(directory.resolve(files.size() + "-at-" + at), mutant));
      }
    }
    assertThat(assertSameVerdicts(kernel, files))
        .anyMatch(answer -> answer.startsWith("refused\tEPROTO\t"))
        .anyMatch(answer -> answer.startsWith("refused\tEPROTONOSUPPORT"));
  }

  /**
   * Returns the verdicts that both agree on. A stream that stops the kernel has none to compare,
   * but aamatch must not pass it in silence.
   */
  private List<String> assertSameVerdicts(String kernel, List<Path> files) throws IOException {
    // Many builds refuse all loads after one that failed late, until some profile is removed.
    Path spare =
        Files.write(
            directory.resolve("spare"),
            ProfileWriter.write(CompiledProfile.empty("spare", Mode.ENFORCE, false, 0).packed()));
    List<String> all = new ArrayList<>();
    List<Path> safe = new ArrayList<>(files);
    safe.removeIf(file -> corruptsMemory(kernel, file));
    for (List<Path> left = safe; !left.isEmpty(); ) {
      List<String> script = new ArrayList<>();
      for (Path file : left) {
        script.addAll(
            List.of(
                "load\t" + spare,
                "load\t" + file,
                file.toString().endsWith("-named") ? "profiles" : "file\tspare\towner\t/",
                "reset"));
      }
      List<String> theirs = Oracle.askUntilItStops(kernel, script);
      int done = theirs.size() / 4;
      List<String> asked = script.subList(0, 4 * done);
      Answers.assertSame(
          kernel + ", seed " + SEED,
          asked,
          Commands.batch(kernel, asked),
          theirs.subList(0, 4 * done));
      all.addAll(theirs);
      if (done < left.size()) {
        Commands.Result ours = Commands.aamatch("verify", "--kernel", kernel, left.get(done));
        assertThat(ours.status() == 1 || ours.err().contains("warning"))
            .as("%s stops %s", left.get(done), kernel)
            .isTrue();
        System.out.println(
            kernel + " stopped on " + left.get(done).getFileName() + ": " + ours.out().strip());
      }
      left = left.subList(Math.min(done + 1, left.size()), left.size());
    }
    return all;
  }

  /** After such a stream, no verdict of that kernel could be trusted. */
  private static boolean corruptsMemory(String kernel, Path file) {
    try {
      return PackedStream.read(
              Files.readAllBytes(file), Dialect.of(Kernel.named(kernel)), Limits.defaults())
          .warnings()
          .stream()
          .anyMatch(warning -> warning.contains("corrupts"));
    } catch (MalformedPolicyException refused) {
      return false;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns a profile that has {@code count} data blocks with the same key and value. */
  private static byte[] withData(int count, byte[] value) {
    PackedProfile p = CompiledProfile.empty("data", Mode.ENFORCE, false, 0).packed();
    List<PackedProfile.Data> data =
        Collections.nCopies(count, new PackedProfile.Data("k", ByteBuffer.wrap(value)));
    PackedProfile.Extras extras = new PackedProfile.Extras(null, null, null, data);
    return ProfileWriter.write(
        new PackedProfile(
            p.header(),
            p.name(),
            null,
            p.attachment(),
            p.flags(),
            p.capabilities(),
            null,
            null,
            null,
            extras));
  }

  /** Returns the offsets outside the bulk of the automata, where a change most often matters. */
  private static int[] structure(byte[] stream) {
    BitSet offsets = new BitSet();
    offsets.set(0, stream.length);
    String text = new String(stream, StandardCharsets.ISO_8859_1);
    for (CompiledProfile profile :
        PackedStream.read(stream, Dialect.ANY, Limits.defaults()).profiles()) {
      PackedProfile packed = profile.packed();
      for (PackedRules rules :
          Arrays.asList(packed.attachment().rules(), packed.policy(), packed.file())) {
        if (rules != null) {
          String tables = new String(rules.tables().toBytes(), StandardCharsets.ISO_8859_1);
          int start = text.indexOf(tables, (int) profile.offset());
          offsets.clear(start + 64, start + tables.length());
        }
      }
    }
    return offsets.stream().toArray();
  }
}
