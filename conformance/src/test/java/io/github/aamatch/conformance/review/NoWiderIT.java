package io.github.aamatch.conformance.review;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Oracle;
import io.github.aamatch.conformance.review.GainSearch.Place;
import io.github.aamatch.conformance.review.NoWiderTest.ComparedEdit;
import io.github.aamatch.core.Label;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Request;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Replays edits that passed on live kernels. From the labels that brute force came to, whatever a
 * real system call achieves under the second policy, it achieves under the first, and it leads
 * where the search took it to lead. {@code -Daamatch.replays=N} sets the number of edits for each
 * kernel.
 */
@Tag("kernel")
class NoWiderIT {
  private static final int EDITS = Integer.getInteger("aamatch.replays", 4);
  private static final int PLACES = 3;
  static final Set<String> GOES_AHEAD = Set.of("ok", "scrubbed", "crashed");

  /** One request from one place, and the lines of the script that make it under each policy. */
  private record Replayed(ComparedEdit edit, Place place, Request request, int before, int after) {}

  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(strings = {"6.12", "6.1"})
  void noCallGainsInAnEditThatPassed(String usual) throws IOException {
    String kernel = System.getProperty("aamatch.kernel", usual);
    List<String> script = new ArrayList<>();
    List<Replayed> replayed = new ArrayList<>();
    for (long seed = usual.hashCode(), done = 0; done < EDITS; seed++) {
      ComparedEdit edit = ComparedEdit.of(seed, Kernel.named(kernel)).orElse(null);
      if (edit != null && !edit.diff().isWider() && edit.search().run().isEmpty()) {
        done += write(edit, seed, script, replayed) ? 1 : 0;
      }
    }
    List<String> answers = Oracle.ask(kernel, script);
    int narrowed = 0;
    for (Replayed one : replayed) {
      String story =
          "%s; %s%n%s%s"
              .formatted(
                  one.place.story(), one.request, one.edit.edit().before, one.edit.edit().after);
      boolean was = check(story, one.place.before().decide(one.request), answers.get(one.before));
      boolean now = check(story, one.place.after().decide(one.request), answers.get(one.after));
      boolean byName =
          GainSearch.isEntryByName(one.place, one.request, one.place.before().decide(one.request));
      assertThat(now && !was && !byName).as(story).isFalse();
      narrowed += was && !now ? 1 : 0;
    }
    System.out.printf(
        "%s: %d edits, %d calls, %d narrowed%n", kernel, EDITS, 2 * replayed.size(), narrowed);
    assertThat(narrowed).isPositive();
  }

  /** Takes the edit only if it sends some task to another label. */
  private boolean write(ComparedEdit edit, long seed, List<String> script, List<Replayed> replayed)
      throws IOException {
    List<Place> places =
        edit.search().places.stream()
            .filter(place -> !place.before().label().equals(place.after().label()))
            .filter(place -> !place.after().label().toString().contains("//null-"))
            .limit(PLACES)
            .toList();
    if (places.isEmpty()) {
      return false;
    }
    List<Request> requests = new ArrayList<>(GainSearch.TRANSITIONS);
    requests.addAll(GainSearch.ACCESSES);
    requests.removeIf(request -> call(request) == null);
    int[] starts = new int[2];
    for (int side = 0; side < 2; side++) {
      byte[] packed = (side == 0 ? edit.before() : edit.after()).toBytes();
      script.addAll(
          List.of("reset", "load\t" + Files.write(directory.resolve(seed + "-" + side), packed)));
      starts[side] = script.size();
      for (Place place : places) {
        Label label = (side == 0 ? place.before() : place.after()).label();
        requests.forEach(request -> script.add("call\t" + label + "\t" + call(request)));
      }
    }
    for (int i = 0; i < places.size() * requests.size(); i++) {
      replayed.add(
          new Replayed(
              edit,
              places.get(i / requests.size()),
              requests.get(i % requests.size()),
              starts[0] + i,
              starts[1] + i));
    }
    return true;
  }

  /** Returns the guest's words for a request, or null if it is not replayed. */
  static String call(Request request) {
    String text = request.toString();
    // In complain mode, asking for a missing a//kid leaves a profile behind that later calls find.
    if (text.contains("xattrs=") || text.endsWith("a//kid")) {
      return null;
    }
    String[] words = text.replace("owner ", "").split(" ", -1);
    int mode = List.of("r", "w", "rw").indexOf(words[1]);
    if (mode >= 0) {
      return "open\t" + words[0] + "\t" + (text.startsWith("owner ") ? "" : "other") + "\t" + mode;
    }
    return switch (words[0]) {
      case "exec" ->
          "exec\t"
              + words[1]
              + "\tother\t"
              + (words.length > 2 ? words[2].replace("onexec=", "") : "");
      case "change_hat" -> text.replace("change_", "").replace(' ', '\t');
      case "change_profile" -> "change\t" + words[2];
      case "capability" -> "capability\t" + words[1];
      default -> null;
    };
  }

  /** Checks the kernel's answer against the search's, and tells whether the call went ahead. */
  private static boolean check(String story, Decision expected, String answer) {
    String[] fields = answer.split("\t", -1);
    boolean wentAhead = GOES_AHEAD.contains(fields[0]);
    assertThat(wentAhead).as("%s%n%s", answer, story).isEqualTo(expected.isAllowed());
    if (wentAhead) {
      assertThat(fields[2]).as(story).isEqualTo(expected.task().toString());
    }
    return wentAhead;
  }
}
