package io.github.aamatch.conformance.tables;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.core.Limits;
import io.github.aamatch.match.profile.RuleTable;
import io.github.aamatch.match.stream.Dialect;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.match.table.TableSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tables that reference compilers wrote, walked beside the kernel's engine. */
@Tag("corpus")
@Tag("kernel")
class CorpusWalkIT {
  @TempDir Path scratch;

  @Test
  void everyEncodingWalksAsInTheKernel() throws IOException {
    assertThat(walkAll(Corpus.unpacked("sets/options")))
        .anyMatch(TableSet::isDiffEncoded)
        .anyMatch(TableSet::hasEquivalenceClasses)
        .anyMatch(tables -> tables.stateBits() == 32);
  }

  @Test
  void attachmentsWalkAsInTheKernel() throws IOException {
    assertThat(walkAll(Corpus.path("tour"))).anyMatch(TableSet::hasOutOfBand);
  }

  @Test
  void workloadsWalkAsInTheKernel() {
    List<Path> workloads = Corpus.list(Corpus.unpacked("workloads"), ".dfa");
    assertThat(workloads).isNotEmpty();
    for (Path tables : workloads) {
      Walks.assertAgree(
          tables, Path.of(tables.toString().replaceAll("dfa$", "inputs")), tables.toString());
    }
  }

  private List<TableSet> walkAll(Path directory) throws IOException {
    List<TableSet> walked = new ArrayList<>();
    for (Path file : Corpus.list(directory, ".bin")) {
      for (TableSet tables : tablesIn(file)) {
        Walks.assertAgree(
            tables.toBytes(),
            Math.min(100 + tables.stateCount() / 2, 3000),
            scratch,
            file.toString());
        walked.add(tables);
      }
    }
    return walked;
  }

  private static List<TableSet> tablesIn(Path file) throws IOException {
    return PackedStream.read(Files.readAllBytes(file), Dialect.ANY, Limits.defaults())
        .profiles()
        .stream()
        .flatMap(profile -> Stream.of(profile.attachment(), profile.file(), profile.policy()))
        .filter(Objects::nonNull)
        .map(RuleTable::tables)
        .toList();
  }
}
