package io.github.aamatch.analyze.reach;

import io.github.aamatch.analyze.forms.RequestForm;
import io.github.aamatch.analyze.reach.RequestSet.Slice;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.SocketAddresses;
import io.github.aamatch.pack.automata.Field;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds a request of a {@link RequestSet} that goes ahead for one label, or proves that there is
 * none. A product of the question, its exceptions and the label's profiles sorts all requests into
 * classes that the rules treat alike. The decider is then asked about one of each class that they
 * allow, and about a few that they refuse, since a kernel may not read those rules at all. Not
 * thread-safe.
 */
public final class AccessSearch {

  /** One of the question's requests, whatever any profile says of it. */
  private record Sample(RequestForm form, Question request) {}

  private final RequestSet asked;
  private final List<RequestSet> excepted;
  private final BitSet capabilities;
  private final List<Sample> samples = new ArrayList<>();

  /** The slices in which the exceptions leave a request. */
  private final List<Slice> slices = new ArrayList<>();

  private final Limits limits;

  private AccessSearch(RequestSet asked, List<RequestSet> excepted, Limits limits) {
    this.asked = asked;
    this.excepted = excepted;
    this.limits = limits;
    this.capabilities = (BitSet) asked.capabilities.clone();
    excepted.forEach(exception -> capabilities.andNot(exception.capabilities));
  }

  /**
   * Prepares to search for the requests that are in one set and in none of some others.
   *
   * @throws IllegalArgumentException if there are none, since a "no" would then mislead
   */
  public static AccessSearch of(RequestSet asked, List<RequestSet> excepted, Limits limits) {
    return ifAny(asked, excepted, limits)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    excepted.isEmpty()
                        ? "the rule covers no request; a path starts with / and has no \".\" or \"..\""
                        : "the exceptions leave no request to prove"));
  }

  /** Like {@link #of}, but returns nothing if there are no such requests. */
  public static Optional<AccessSearch> ifAny(
      RequestSet asked, List<RequestSet> excepted, Limits limits) {
    AccessSearch search = new AccessSearch(asked, excepted, limits);
    WorkBudget work = WorkBudget.forAnalysis(limits, "the question");
    for (Slice slice : asked.slices) {
      List<Field> fields = slice.form().fields();
      int before = search.samples.size();
      search.addSamples(slice, fields, work);
      if (search.samples.size() == before && LabelFields.endsInLabel(fields)) {
        search.addSamples(
            slice, LabelFields.withLast(fields, LabelFields.labelsOtherThan(Set.of())), work);
      }
      if (search.samples.size() > before) {
        search.slices.add(slice);
      }
      if (asked.asksOfUnconfinedTracer) {
        search.addSamples(slice, List.of(Field.literal(Names.UNCONFINED)), work);
      }
    }
    return search.samples.isEmpty() && search.capabilities.isEmpty()
        ? Optional.empty()
        : Optional.of(search);
  }

  /** Adds one request for each permission. */
  private void addSamples(Slice slice, List<Field> fields, WorkBudget work) {
    RequestClasses ends = new RequestClasses(asked, excepted, slice, fields, List.of(), work);
    for (int left = slice.mask(); left != 0 && ends.next(); ) {
      for (boolean owner : ends.owners) {
        for (int bits = left & ends.covered(owner, Set.of()); bits != 0; bits &= bits - 1) {
          int bit = Integer.lowestOneBit(bits);
          Question request = ends.request(bit, owner);
          if (request != null) {
            samples.add(new Sample(slice.form(), request));
            left &= ~bit;
          }
        }
      }
    }
  }

  /** Returns the shortest request that rules allow to anyone, or else the best there is. */
  public Optional<Witness> find(GatePolicy policy, TaskState task) {
    LabelSearch search = new LabelSearch(asked, excepted, policy, task);
    for (Slice slice : slices) {
      if (!search.isDone()) {
        search.inForm(slice);
      }
    }
    for (int i = capabilities.nextSetBit(0);
        i >= 0 && !search.isDone();
        i = capabilities.nextSetBit(i + 1)) {
      search.capability(new Question.Capability(i));
    }
    for (Sample sample : search.best().isEmpty() ? samples : List.<Sample>of()) {
      search.despiteRules(sample.form, sample.request);
    }
    return search.best().or(() -> UnconfinedAttachments.find(asked, excepted, policy, task));
  }

  /** Tells whether a label's own rules allow one of the requests, if its peer agrees. */
  boolean leavesToPeer(GatePolicy policy, TaskState task) {
    return slices.stream().anyMatch(new LabelSearch(asked, excepted, policy, task)::leavesToPeer);
  }

  /** Returns a request of the question, as a task would make it that {@link #find} cleared. */
  public Witness refused(GatePolicy policy, TaskState task) {
    Witness first = null;
    for (Sample sample : samples) {
      TaskState asker = policy.judging(sample.form, task);
      TaskState complete = policy.withNamedProfiles(asker, sample.request);
      String note = unenforced(task, complete, sample.request);
      if (note != null) {
        return new Witness(
            complete, sample.request, false, true, "the policy says so, but " + note);
      }
      first = first != null ? first : new Witness(complete, sample.request, false, true, "");
    }
    return first != null
        ? first
        : new Witness(task, new Question.Capability(capabilities.nextSetBit(0)), false, true, "");
  }

  /** No kernel checks each message on a unix connection, so that is not worth saying. */
  private static @Nullable String unenforced(TaskState task, TaskState judged, Question request) {
    if (request instanceof Question.Socket q
        && q.family() == SocketAddresses.UNIX
        && (q.permission() & (Access.SEND | Access.RECEIVE)) != 0) {
      return null;
    }
    if (!judged.decider().kernel().equals(task.decider().kernel())
        && task.decide(request).error() == null) {
      return "Linux 6.12 does not enforce it";
    }
    if (!judged.decide(request).enforced()) {
      return "this kernel does not enforce it";
    }
    return opensQueue(request)
            && judged.label().profiles().stream().anyMatch(one -> one.mode() == Mode.COMPLAIN)
        ? "in complain mode, opening a queue both to read and to write may go ahead"
        : null;
  }

  /** A queue has its {@link CombinedRequests} too, but a request holds only one permission. */
  private static boolean opensQueue(Question request) {
    return request instanceof Question.OfClass q
        && q.type().equals(ClassLayouts.MQUEUE)
        && "posix".equals(q.layout().variant())
        && (q.permission() & (Access.READ | Access.WRITE)) != 0;
  }

  /** Says what a "no" leaves open, whichever label it is about. */
  public List<String> caveats(Decider decider) {
    List<String> caveats = new ArrayList<>();
    if (namesNoLoadedProfile(decider)) {
      caveats.add("the label that the rule names matches no loaded profile");
    }
    if (asked.leavesOutSocketFiles) {
      caveats.add("a unix socket with a path is not covered; ask about its file, as in PATH w");
    }
    return caveats;
  }

  /** Tells whether the question names another task or a target, and no loaded profile can be it. */
  private boolean namesNoLoadedProfile(Decider decider) {
    if (samples.isEmpty()
        || samples.stream().anyMatch(one -> TaskState.named(one.request) == null)) {
      return false;
    }
    Slice slice = slices.get(0);
    WorkBudget work = WorkBudget.forAnalysis(limits, "the question");
    for (String name : LabelFields.loadedNames(decider, "")) {
      for (String spelling : List.of(name, "&" + name)) {
        RequestClasses ends =
            new RequestClasses(
                asked,
                excepted,
                slice,
                LabelFields.withLast(slice.form().fields(), Field.literal(spelling)),
                List.of(),
                work);
        while (ends.next()) {
          if (ends.covered(false, Set.of()) != 0) {
            return false;
          }
        }
      }
    }
    return samples.stream()
        .noneMatch(
            one -> Objects.requireNonNull(TaskState.named(one.request)).profiles().size() > 1);
  }
}
