package io.github.aamatch.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonBatchTest {
  private static final String WEB = Run.TESTDATA.resolve("web.bin").toString();
  private static final String GOOD = "{'label':'web','request':'/etc/passwd r'}";

  /** Single quotes stand for double ones. */
  private static Run batch(String lines, Object... args) {
    return Run.withInput(
        lines.replace('\'', '"'),
        Stream.concat(Stream.of("batch", "--json"), Stream.of(args)).toArray());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          '/etc/passwd r'                 | /etc/passwd,r
          '/etc/shadow w'                 | /etc/shadow,w
          ['/srv/www/a b','r']            | /srv/www/a b,r
          '/srv/www/\\udce9 r'            | /srv/www/\udce9,r
          '/srv/www/cache/x w','owner':true | /srv/www/cache/x,w,--owner
          '/etc/passwd'                   | /etc/passwd
          '/etc/p\\\\x61sswd'             | /etc/passwd
          '/etc/passwd,'                  | /etc/passwd
          '\\'/srv/www/a b\\''            | /srv/www/a b
          'owner /srv/www/cache/x'        | /srv/www/cache/x,--owner
          ['/srv/www/a b']                | /srv/www/a b
          ['/srv/www/\\\\x61']            | /srv/www/\\x61
          'capability net_bind_service'   | capability,net_bind_service
          ['change_hat','upload']         | change_hat,upload
          'mount fstype=tmpfs a -> /mnt/' | mount fstype=tmpfs a -> /mnt/
          """)
  void answersAsQueryDoes(String request, String arguments) {
    Stream<String> query = Stream.of("query", "--json", "--kernel=ubuntu-26.04", WEB, "web");
    Run expected = Run.aamatch(Stream.concat(query, Stream.of(arguments.split(","))).toArray());
    String oneLine =
        expected.out().replaceAll("\n *", "").replace("\" : ", "\":").replace("[ ]", "[]");
    assertThat(oneLine).contains("\"allowed\":", "kernelModel");
    assertThat(batch("{'label':'web','request':" + request + "}", "--kernel=ubuntu-26.04", WEB))
        .isEqualTo(new Run(0, oneLine + "\n", expected.err()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'label':'web',                                 | this is not JSON at column
          {'label':'web','request':['/a'                  | this is not JSON
          {“label”:'web'}                                 | U+201C
          ['web']                                         | expected an object
          {'label':'web','request':'/a r'} {}             | text follows
          {'label':'web'}                                 | request\\" is missing
          {'request':'/a r'}                              | label\\" is missing
          {'label':'web','label':'x','request':'/a r'}    | given twice
          {'onwer':{'id':1},'id':7}                       | {"id":7,"line":1,"error":"unknown key
          {'label':null,'request':'/a r'}                 | must be a string
          {'label':'web','request':['/a',['r']]}          | array of strings
          {'label':'web','request':'/a r','owner':'no'}   | true or false
          {'id':[1],'label':'web','request':'/a r'}       | a string or a number
          {'id':1e99999999999}                            | "error"
          {'id':'x','label':'wbe','request':'/a r'}       | wbe
          {'label':'','request':'/a r'}                   | names no profile
          {'label':'web','request':'/a b r'}              | in the request
          {'label':'web','request':[]}                    | in the request
          {'label':'web','request':'/\\ud800 r'}          | surrogate
          """)
  void aBadLineGetsAnErrorAndTheNextAnAnswer(String line, String error) {
    Run run = batch(line + "\n" + GOOD + "\n", WEB);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).isEmpty();
    assertThat(run.out().lines())
        .satisfiesExactly(
            first ->
                assertThat(first)
                    .contains("\"line\":1,\"error\":", error)
                    .doesNotContain("allowed\":"),
            second -> assertThat(second).contains("\"allowed\":true"));
  }

  @Test
  void badBytesAndLongLinesAreErrors(@TempDir Path dir) throws IOException {
    String good = GOOD.replace('\'', '"');
    String longest = " ".repeat((1 << 20) - good.length()) + good;
    String lines =
        String.join("\n", good.replace("passwd", "é"), " " + longest, longest, "[".repeat(5000));
    Path requests = Files.writeString(dir.resolve("requests"), lines, ISO_8859_1);
    assertThat(batch("", WEB, requests).out().lines())
        .satisfiesExactly(
            line -> assertThat(line).contains("not UTF-8"),
            line -> assertThat(line).contains("\"line\":2", "longer than 1048576 bytes"),
            line -> assertThat(line).contains("\"allowed\":true"),
            line -> assertThat(line).contains("\"line\":4"));
  }

  @Test
  void takesWindowsTextAndEchoesIds() {
    String rest = GOOD.substring(1);
    Run run = batch("\uFEFF{'id':12345678901234567890," + rest + "\r\n\r\n{'id':'é'," + rest, WEB);
    assertThat(run.status()).isZero();
    assertThat(run.out().lines())
        .satisfiesExactly(
            line -> assertThat(line).startsWith("{\"id\":12345678901234567890,\"label\""),
            line -> assertThat(line).startsWith("{\"id\":\"\\u00E9\",\"label\""));
  }

  @Test
  void takesTheOptionsOfQuery(@TempDir Path dir) throws IOException {
    Files.writeString(dir.resolve("part"), "owner /a r,\n");
    Path text = Files.writeString(dir.resolve("p"), "profile p {\n include <part>\n}\n");
    String lines = "{'label':'p','request':'/a r'}\n{'label':'p','request':'/a r','owner':false}";
    assertThat(batch(lines, "--owner", "-I", dir, text).out())
        .containsSubsequence("\"allowed\":true", "\"allowed\":false");
    String userns = "{'label':'unconfined','request':'userns create'}";
    assertThat(batch(userns, "--kernel=ubuntu-24.04", "--restrict=userns=0", WEB).out())
        .isNotEqualTo(batch(userns, "--kernel=ubuntu-24.04", "--restrict=userns=1", WEB).out());
    Run broken = batch(lines, text);
    assertThat(broken.status()).isEqualTo(2);
    assertThat(broken.out()).startsWith("{\"errors\":").hasLineCount(1);
    assertThat(batch(lines).err()).contains("needs a POLICY");
    assertThat(batch(lines, "-").err()).contains("needs a POLICY");
    assertThat(Run.aamatch("batch", "--owner").err()).contains("need --json");
  }

  @Test
  void eachAnswerIsOutBeforeTheNextLineIsRead() {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    List<Long> answered = new ArrayList<>();
    byte[] line = (GOOD.replace('\'', '"') + "\n").getBytes(UTF_8);
    InputStream caller =
        new ByteArrayInputStream(new byte[0]) {
          @Override
          public synchronized int read(byte[] into, int offset, int length) {
            answered.add(out.toString(UTF_8).lines().count());
            System.arraycopy(line, 0, into, offset, line.length);
            return answered.size() > 2 ? -1 : line.length;
          }
        };
    Main.run(new String[] {"batch", "--json", WEB}, caller, out, OutputStream.nullOutputStream());
    assertThat(answered).containsExactly(0L, 1L, 2L);
  }
}
