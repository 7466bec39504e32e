package io.github.aamatch.pack.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.luben.zstd.ZstdOutputStream;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZOutputStream;

/** Bytes are written here as Latin-1 strings. */
class UnpackerTest {
  private static final String GNU = "ustar  \0";
  private static final String POSIX = "ustar\u000000";
  private static final String END = "\0".repeat(1024);

  private final List<String> warnings = new ArrayList<>();

  private static String member(
      String magic, char type, String name, String link, String data, String at345) {
    char[] header = new char[512];
    Map.of(
            0,
            name,
            124,
            "%011o".formatted(data.length()),
            148,
            "        " + type + link,
            257,
            magic,
            345,
            at345)
        .forEach((at, text) -> text.getChars(0, text.length(), header, at));
    "%06o\0".formatted(new String(header).chars().sum()).getChars(0, 7, header, 148);
    return new String(header) + data + "\0".repeat(-data.length() & 511);
  }

  private static String file(String name, String data) {
    return member(GNU, '0', name, "", data, "");
  }

  private static String link(char type, String name, String target) {
    return member(GNU, type, name, target, "", "");
  }

  private static String pax(String... records) {
    StringBuilder data = new StringBuilder();
    for (String record : records) {
      data.append("%02d %s\n".formatted(record.length() + 4, record));
    }
    return member(POSIX, 'x', "pax", "", data.toString(), "");
  }

  private Map<String, String> unpack(String bytes) throws IOException {
    return unpack(bytes, Limits.defaults());
  }

  private Map<String, String> unpack(String bytes, Limits limits) throws IOException {
    Map<String, String> files = new TreeMap<>();
    list(
        new Unpacker(limits, true, warnings::add)
            .open("a", new ByteArrayInputStream(bytes.getBytes(ISO_8859_1))),
        files);
    return files;
  }

  private static void list(FileNode node, Map<String, String> files) throws IOException {
    if (node.kind() == FileNode.Kind.FILE) {
      files.put(
          node.name(), new String(node.bytes(Limit.FILE_BYTES, Limits.defaults()), ISO_8859_1));
    }
    for (FileNode child : node.children()) {
      list(child, files);
    }
  }

  @Test
  void readsV7LabelledAndIncrementalTars() throws IOException {
    assertThat(unpack(member("", '\0', "p", "", "x", "") + END)).isEqualTo(Map.of("a!p", "x"));
    assertThat(unpack(member("", 'V', "label", "", "", "") + file("p", "x") + END))
        .isEqualTo(Map.of("a!p", "x"));
    String times = "15123456701\u000015123456701";
    assertThat(
            unpack(
                member(GNU, 'D', "d/", "", "Yp\0\0", times)
                    + member(GNU, '0', "d/p", "", "x", times)
                    + END))
        .isEqualTo(Map.of("a!d/p", "x"));
    assertThat(unpack(member(POSIX, '0', "p", "", "x", "d/e") + END))
        .isEqualTo(Map.of("a!d/e/p", "x"));
    assertThat(warnings).isEmpty();
  }

  @Test
  void appendedMemberReplacesTheEarlierOneButNotItsHardLink() throws IOException {
    assertThat(unpack(file("p", "old") + link('1', "q", "./p") + file("/./p", "new") + END))
        .isEqualTo(Map.of("a!p", "new", "a!q", "old"));
  }

  @Test
  void memberIsWrittenThroughALinkToAFolder() throws IOException {
    assertThat(unpack(file("d/p", "old") + link('2', "e", "d") + file("e/p", "new") + END))
        .isEqualTo(Map.of("a!d/p", "new"));
  }

  @Test
  void aLinkToAFolderIsNamedAsPassedOver() throws IOException {
    String tar = member(GNU, '5', "d/", "", "", "") + link('2', "e", "d") + END;
    Unpacker unpacker = new Unpacker(Limits.defaults(), false, warnings::add);
    Inputs.Listener listener =
        new Inputs.Listener() {
          @Override
          public void found(InputFile file) {}

          @Override
          public void passedOver(String name) {
            warnings.add(name);
          }
        };
    new Inputs(unpacker, Limits.defaults(), content -> true, listener)
        .read(unpacker.open("a", new ByteArrayInputStream(tar.getBytes(ISO_8859_1))));
    assertThat(warnings).containsExactly("a!e");
  }

  @Test
  void longAndPaxNamesKeepTheirBytes() throws IOException {
    String longName = member(GNU, 'L', "././@LongLink", "", "n".repeat(200) + "\0", "");
    assertThat(
            unpack(
                pax("path=\u00e8")
                    + file("_", "1")
                    + pax("path=\u00e9")
                    + file("_", "2")
                    + longName
                    + file("n", "3")
                    + END))
        .isEqualTo(Map.of("a!\udce8", "1", "a!\udce9", "2", "a!" + "n".repeat(200), "3"));
  }

  @Test
  void holesOfASparseFileAreZeros() throws IOException {
    String map = "2\n0\n1\n4\n1\n";
    String header = pax("GNU.sparse.major=1", "GNU.sparse.name=p", "GNU.sparse.realsize=6");
    assertThat(
            unpack(
                header
                    + file("GNUSparseFile.0/p", map + "\0".repeat(512 - map.length()) + "ab")
                    + END))
        .isEqualTo(Map.of("a!p", "a\0\0\0b\0"));
  }

  @Test
  void damagedTarIsRefused() {
    String good = file("p", "x");
    Map.of(
            good + file("q", "y").replace('q', 'r') + END, "wrong checksum",
            good + file("q", "y").substring(0, 300), "cut short",
            good + file("q", "y").substring(0, 600), "cannot be read",
            good + pax("path=q"), "cut short",
            good + file("../q", "y") + END, "holds '..'",
            good + link('1', "q", "absent") + END, "no earlier file",
            link('2', "d", "/tmp") + file("d/q", "y") + END, "no directory")
        .forEach(
            (tar, reason) ->
                assertThatThrownBy(() -> unpack(tar))
                    .isInstanceOf(IOException.class)
                    .hasMessageContaining(reason));
  }

  @Test
  void missingEndAndDataAfterItAreNamed() throws IOException {
    assertThat(unpack(file("p", "x"))).containsOnlyKeys("a!p");
    assertThat(unpack(file("p", "x") + END + file("q", "y") + END)).containsOnlyKeys("a!p");
    assertThat(warnings).hasSize(2);
    assertThat(String.join("\n", warnings)).contains("no end marker", "data follows");
  }

  private static String compress(String format, String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        switch (format) {
          case "gzip" -> new GZIPOutputStream(bytes);
          case "xz" -> new XZOutputStream(bytes, new LZMA2Options(0));
          case "bzip2" -> new BZip2CompressorOutputStream(bytes);
          default -> new ZstdOutputStream(bytes);
        }) {
      out.write(text.getBytes(ISO_8859_1));
    }
    return bytes.toString(ISO_8859_1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "xz", "bzip2", "zstd"})
  void membersAreJoinedAndOnlyZerosMayFollow(String format) throws IOException {
    String first = compress(format, "one ");
    String second = compress(format, "two");
    assertThat(unpack(first + second + "\0".repeat(513))).isEqualTo(Map.of("a", "one two"));
    for (String damaged :
        List.of(
            "?" + second.substring(1),
            second.substring(0, second.length() - 1),
            second.substring(0, 3))) {
      assertThatThrownBy(() -> unpack(first + damaged))
          .isInstanceOf(IOException.class)
          .hasMessageStartingWith("a: cannot be read");
    }
  }

  @Test
  void zstdMayStartWithASkippableFrame() throws IOException {
    assertThat(unpack("P*M\u0018\2\0\0\0hi" + compress("zstd", "text")))
        .isEqualTo(Map.of("a", "text"));
  }

  private static String zip(String... names) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream out = new ZipOutputStream(bytes)) {
      for (String name : names) {
        byte[] data = "content".getBytes(ISO_8859_1);
        CRC32 crc = new CRC32();
        crc.update(data);
        ZipEntry entry = new ZipEntry(name);
        entry.setMethod(ZipEntry.STORED);
        entry.setSize(data.length);
        entry.setCrc(crc.getValue());
        out.putNextEntry(entry);
        out.write(data);
      }
    }
    return bytes.toString(ISO_8859_1);
  }

  @Test
  void zipNamesThatUnzipWouldAskAboutAreNamed() throws IOException {
    assertThat(unpack(zip("../p", "d/../q", "p"))).containsOnlyKeys("a!p", "a!d/q");
    assertThat(String.join("\n", warnings)).contains("../p is read without", "p is there twice");
  }

  @Test
  void noDamagedByteOfAZipChangesWhatItHolds() throws IOException {
    String zip = zip("first", "d/second");
    Map<String, String> whole = Map.of("a!first", "content", "a!d/second", "content");
    assertThat(unpack(zip)).isEqualTo(whole);
    int refused = 0;
    // Without its first four bytes it is no zip file.
    for (int at = 4; at < zip.length(); at++) {
      try {
        assertThat(
                unpack(zip.substring(0, at) + (char) (zip.charAt(at) ^ 1) + zip.substring(at + 1)))
            .as("byte %d", at)
            .isEqualTo(whole);
      } catch (IOException e) {
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(50);
  }

  @Test
  void hardLinksHolesAndFoldersCountAgainstTheLimits() {
    Limits small = Limits.defaults().with(Limit.FILE_BYTES, 10_000).with(Limit.ARCHIVE_ENTRIES, 20);
    for (String tar :
        List.of(
            file("p", "x".repeat(4000)) + link('1', "q", "p") + link('1', "r", "p"),
            pax("GNU.sparse.size=99999999999", "GNU.sparse.map=0,600") + file("p", "x".repeat(600)),
            file("d/".repeat(30) + "p", ""))) {
      assertThatThrownBy(() -> unpack(tar + END, small)).isInstanceOf(LimitExceededException.class);
    }
  }
}
