package io.github.aamatch.match;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.rules.DbusRule;
import io.github.aamatch.rules.MqueueRule;
import io.github.aamatch.rules.SignalRule;
import io.github.aamatch.rules.SocketPermission;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RequestTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "owner /a rwk+chmod",
        "/a reached=(disconnected deleted chroot=/jail fspath=/b) r",
        "link /a -> /b reached=(deleted)",
        "exec /a xattrs=(\"user.a=b c\") onexec=&p",
        "change_hat a b",
        "change_profile -> :ns:p",
        "capability net_admin",
        "rlimit nofile infinity",
        "network connect inet6 stream ip=::1 peer=(ip=::2 port=443)",
        "unix bind type=dgram addr=@name",
        "owner unix write type=stream peer=(addr=/run/s)",
        "unix inherit type=stream peer=(label=a//&b) creator=c",
        "network read inet stream peer=(ip=10.0.0.1 port=1)",
        "signal receive set=rtmin+3 peer=a//&b",
        "ptrace readby peer=a",
        "mount fstype=tmpfs options=(ro,nosuid) data=\"size=1m\" none -> /mnt/",
        "mount options=(rprivate) -> /",
        "umount /mnt/",
        "pivot_root oldroot=/new/old/ /new/",
        "dbus send bus=system path=/o interface=i member=m peer=(name=n label=l)",
        "mqueue read label=l /queue",
        "userns create",
        "io_uring override_creds label=p"
      })
  void printsAsItWasWritten(String text) {
    assertThat(Request.parse(text + ",")).hasToString(text);
  }

  @Provide
  Arbitrary<String> names() {
    return Arbitraries.of(
            "a", " ", "\"", "\\", "\\x41", ",", "(", ")", "=", "#", "->", "\n", "é", "\u00a0",
            "\udcff", "peer=")
        .list()
        .ofMinSize(1)
        .ofMaxSize(4)
        .map(parts -> String.join("", parts));
  }

  @Property(seed = "1", tries = 300)
  void anyNameStaysDataInPrint(@ForAll("names") String name) {
    FilePath path = FilePath.of("/" + name).underChroot("/" + name);
    for (Request request :
        List.of(
            FileRequest.of(path, FileAccess.READ),
            LinkRequest.of(path, path).asOwner(),
            ExecRequest.of(path).withXattr("user.x", name).withChangeOnExec(name),
            Request.changeHat(List.of(name, name)),
            Request.signal(SignalRule.Permission.SEND, "term", Label.parse("p" + name)),
            MountRequest.of(path, "ro").withSource(name).withType(name).withData(name),
            SocketRequest.of(SocketPermission.CONNECT, "unix", "stream")
                .withPeerAddress("@" + name, 0),
            DbusRequest.of(DbusRule.Permission.SEND, name)
                .withName(name)
                .withMessage(name, name, name),
            MqueueRequest.of(MqueueRule.Permission.OPEN, "/" + name).withLabel(name))) {
      assertThat(Request.parse(request.toString())).isEqualTo(request);
      assertThat(Bytes.printable(request.toString())).isEqualTo(request.toString());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "/tmp/../etc/shadow r | not a resolved path",
        "/a | expected permissions",
        "/a rq | unknown permissions",
        "/a r extra | unexpected extra",
        "/a\u00a0r | no-break space",
        "exec “/a” | quotation mark",
        "capability NET_ADMIN | use one of chown",
        "signal send peer=a | expected set=SIGNAL",
        "network inet stream ip=example.org | not a numeric IP address",
        "unix connect peer=(addr=run/s) | nor a path",
        "owner unix connect peer=(addr=@s) | whose address is a path",
        "unix connect peer=(label=\"\") | name",
        "unix send creator=a | unexpected creator=",
        "owner capability chown | only file, link, exec and unix"
      })
  void saysWhatIsWrong(String text, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Request.parse(text))
        .withMessageContaining(message);
  }

  @Test
  void aCommentEndsWithItsLine() {
    assertThat(Request.parse("/a # why\n r")).isEqualTo(Request.parse("/a r"));
    assertThatIllegalArgumentException().isThrownBy(() -> Request.parse("/a r # why\n/b r"));
  }
}
