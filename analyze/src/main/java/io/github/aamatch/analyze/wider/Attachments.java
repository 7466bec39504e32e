package io.github.aamatch.analyze.wider;

import io.github.aamatch.analyze.forms.AttachmentPerms;
import io.github.aamatch.analyze.forms.PermsAutomaton;
import io.github.aamatch.analyze.forms.ProfileAutomata;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.pack.automata.Field;
import io.github.aamatch.pack.automata.RunAutomaton;
import java.nio.IntBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The attachments of some profiles, read side by side. A state is the profiles that can still
 * match, each with the state of its own automaton; with none left it is 0. States are made as they
 * are met, once for all threads.
 */
public final class Attachments implements RunAutomaton {
  /** What a state costs to keep, besides its members. */
  private static final int STATE_BYTES = 64;

  /** An attachment is spelled out if it has no more beginnings of paths than this. */
  private static final int MOST_PREFIXES = 2000;

  private final List<LoadedProfile> profiles;
  private final List<PermsAutomaton> automata = new ArrayList<>();

  /**
   * For each state, pairs of a place in {@link #profiles} and that profile's state, by place; and
   * last the state of the {@link #guide}, if there is one.
   */
  private final List<int[]> states = new ArrayList<>();

  private final Map<IntBuffer, Integer> numbers = new HashMap<>();

  /**
   * For each state, where each byte class leads, plus one; 0 until that step is taken. It is read
   * without the lock: a thread that finds no row or a 0 takes the lock and looks again.
   */
  private volatile int[] @Nullable [] rows = new int[16][];

  /** Once this is in state 0 so is the whole, and the many steps from there are saved. */
  private final @Nullable RunAutomaton guide;

  private final Map<Integer, List<LoadedProfile>> candidates = new HashMap<>();
  private final int classCount;
  private final WorkBudget work;
  private final int[] classes = new int[256];
  private final int[] scratch;
  private final int start;

  public Attachments(List<LoadedProfile> profiles, WorkBudget work) {
    this(profiles, null, work);
  }

  /** Reads only the paths on which a {@code guide} stays alive. */
  Attachments(List<LoadedProfile> profiles, @Nullable RunAutomaton guide, WorkBudget work) {
    this.profiles = profiles;
    this.guide = guide;
    this.work = work;
    this.scratch = new int[2 * profiles.size() + (guide == null ? 0 : 1)];
    for (int i = 0; i < profiles.size(); i++) {
      PermsAutomaton own = AttachmentPerms.of(new ProfileAutomata(profiles.get(i).rules(), work));
      automata.add(own);
      scratch[2 * i] = i;
      scratch[2 * i + 1] = own.start();
      split(own);
    }
    if (guide != null) {
      scratch[scratch.length - 1] = guide.start();
      split(guide);
    }
    this.classCount = Arrays.stream(classes).max().orElse(0) + 1;
    number(0);
    this.start = number(scratch.length);
  }

  /** Divides the byte classes further, into those that an automaton tells apart too. */
  private void split(RunAutomaton by) {
    int[] firstKey = new int[classes.length];
    Arrays.fill(firstKey, -1);
    int count = Arrays.stream(classes).max().orElse(0) + 1;
    Map<Integer, Integer> others = new HashMap<>();
    for (int value = 0; value < classes.length; value++) {
      int old = classes[value];
      int key = by.classOf(value);
      firstKey[old] = firstKey[old] < 0 ? key : firstKey[old];
      if (key != firstKey[old]) {
        classes[value] = others.computeIfAbsent(old << 8 | key, fresh -> count + others.size());
      }
    }
  }

  private int number(int length) {
    int[] pairs = Arrays.copyOf(scratch, length);
    Integer known = numbers.putIfAbsent(IntBuffer.wrap(pairs), states.size());
    if (known != null) {
      return known;
    }
    states.add(pairs);
    if (states.size() > rows.length) {
      rows = Arrays.copyOf(rows, 2 * rows.length);
    }
    work.claim(STATE_BYTES + (long) Integer.BYTES * length);
    return states.size() - 1;
  }

  @Override
  public int start() {
    return start;
  }

  @Override
  public int next(int state, int value) {
    int[] @Nullable [] all = rows;
    int[] row = state < all.length ? all[state] : null;
    int known = row == null ? 0 : row[classes[value]];
    return (known != 0 ? known : take(state, value)) - 1;
  }

  private synchronized int take(int state, int value) {
    int[] row = rows[state];
    if (row == null) {
      row = new int[classCount];
      work.claim((long) Integer.BYTES * row.length);
      rows[state] = row;
    }
    if (row[classes[value]] == 0) {
      row[classes[value]] = step(states.get(state), value) + 1;
    }
    return row[classes[value]];
  }

  private int step(int[] from, int value) {
    int guided = guide == null || from.length == 0 ? 0 : guide.next(from[from.length - 1], value);
    if (guide != null && guided == 0) {
      return 0;
    }
    int length = 0;
    for (int i = 0; i + 1 < from.length; i += 2) {
      int to = automata.get(from[i]).next(from[i + 1], value);
      if (to != 0) {
        scratch[length++] = from[i];
        scratch[length++] = to;
      }
    }
    if (guide != null && length > 0) {
      scratch[length++] = guided;
    }
    return length == 0 ? 0 : number(length);
  }

  @Override
  public int classOf(int value) {
    return classes[value];
  }

  /**
   * Returns the profiles whose attachment matches the paths that end in a state, whatever it asks
   * of extended attributes. A profile that is named after the path wins outright, and comes alone.
   */
  synchronized List<LoadedProfile> candidates(int state) {
    return candidates.computeIfAbsent(state, fresh -> List.copyOf(findCandidates(fresh)));
  }

  private List<LoadedProfile> findCandidates(int state) {
    List<LoadedProfile> found = matching(state);
    for (LoadedProfile profile : found) {
      if (profile.rules().attachment() == null) {
        return List.of(profile);
      }
    }
    found.sort(Comparator.comparing(LoadedProfile::name));
    return found;
  }

  /** Like {@link #candidates}, with those that lose to a profile which is named after the path. */
  public synchronized List<LoadedProfile> matching(int state) {
    int[] pairs = states.get(state);
    List<LoadedProfile> found = new ArrayList<>();
    for (int i = 0; i + 1 < pairs.length; i += 2) {
      if (matches(automata.get(pairs[i]), pairs[i + 1])) {
        found.add(profiles.get(pairs[i]));
      }
    }
    return found;
  }

  /** Returns all the programs that a profile attaches to, if they are few; otherwise none. */
  static List<String> fewPrograms(LoadedProfile profile, WorkBudget work) {
    record PathPrefix(String latin1, int state) {}
    PermsAutomaton own = AttachmentPerms.of(new ProfileAutomata(profile.rules(), work));
    List<PathPrefix> prefixes = new ArrayList<>(List.of(new PathPrefix("", own.start())));
    List<String> programs = new ArrayList<>();
    for (int i = 0; i < prefixes.size(); i++) {
      PathPrefix prefix = prefixes.get(i);
      String path = Bytes.decode(prefix.latin1.getBytes(StandardCharsets.ISO_8859_1));
      if (matches(own, prefix.state) && Field.NON_DIRECTORY.holds(path)) {
        programs.add(path);
      }
      work.spend(256);
      for (int value = 1; value < 256; value++) {
        int next = own.next(prefix.state, value);
        if (next != 0) {
          prefixes.add(new PathPrefix(prefix.latin1 + (char) value, next));
        }
      }
      if (prefixes.size() > MOST_PREFIXES) {
        return List.of();
      }
    }
    return programs;
  }

  private static boolean matches(PermsAutomaton attachment, int state) {
    return attachment.perms(attachment.endField(state, Field.NON_DIRECTORY), true).allow() != 0;
  }
}
