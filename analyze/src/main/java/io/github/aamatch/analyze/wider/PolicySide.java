package io.github.aamatch.analyze.wider;

import io.github.aamatch.analyze.diff.Outlines;
import io.github.aamatch.analyze.forms.CompiledProfiles;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LabelResolver;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ProfileTree;
import io.github.aamatch.match.tree.ResolvedLabel;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;

/** One of the two policies, loaded so that the kernel's decider can be asked. Not thread-safe. */
final class PolicySide {
  final Decider decider;
  final Outlines outlines;

  /** The other profiles are empty parents, which stand in for those of another file. */
  private final Set<ProfileName> given;

  private final Map<Object, Attachments> attachments = new HashMap<>();
  private final Limits limits;

  PolicySide(
      SortedMap<ProfileName, CompiledProfile> profiles,
      Outlines outlines,
      Kernel kernel,
      Limits limits) {
    this.outlines = outlines;
    this.given = profiles.keySet();
    this.decider = Decider.empty(kernel, limits).with(CompiledProfiles.loadWithParents(profiles));
    this.limits = limits;
  }

  ProfileTree tree() {
    return decider.tree();
  }

  Answer decide(LoadedProfile profile, Question question) {
    return decider.decide(ResolvedLabel.of(profile), question);
  }

  /** Returns a profile of the tree with all its rules, for asking about its own requests. */
  LoadedProfile whole(LoadedProfile profile) {
    return with(profile, outlines.whole(profile.rules()));
  }

  ResolvedLabel whole(ResolvedLabel label) {
    return new ResolvedLabel(label.profiles().stream().map(this::whole).toList());
  }

  LoadedProfile withProfileChanges(LoadedProfile profile) {
    return with(profile, outlines.withProfileChanges(profile.rules()));
  }

  LoadedProfile withPeerRules(LoadedProfile profile) {
    return with(profile, outlines.withPeerRules(profile.rules()));
  }

  private static LoadedProfile with(LoadedProfile profile, CompiledProfile rules) {
    return new LoadedProfile(
        profile.id(), profile.parent(), profile.name(), profile.base(), rules, profile.origin());
  }

  /** Returns a decider that asks this version of a profile for its consent. */
  Decider asking(LoadedProfile peer) {
    return peer.equals(tree().find(peer.name()))
        ? decider
        : decider.with(CompiledProfiles.load(tree(), peer.name(), peer.rules()));
  }

  boolean isPlaceholder(LoadedProfile profile) {
    return !given.contains(profile.name()) && !profile.isBuiltIn() && !isLearning(profile);
  }

  /** Tells whether complain mode made a profile up. */
  boolean isLearning(LoadedProfile profile) {
    return !profile.isBuiltIn() && tree().find(profile.name()) == null;
  }

  /** Tells whether a label, as a rule of {@code from} names it, is loaded. */
  boolean has(LoadedProfile from, String label) {
    ResolvedLabel found = LabelResolver.parse(tree(), ResolvedLabel.of(from), label);
    return found != null && found.profiles().stream().noneMatch(this::isPlaceholder);
  }

  /** Returns the children of a profile that {@code cx} chooses among. */
  Attachments childAttachments(LoadedProfile profile) {
    return attachments.computeIfAbsent(profile.id(), id -> of(tree().children(profile.id())));
  }

  /** Returns the profiles that {@code px} chooses among, for a task in a profile's namespace. */
  Attachments topAttachments(LoadedProfile profile) {
    String namespace = profile.namespace();
    int key = ~Objects.requireNonNull(tree().unconfined(namespace)).id();
    return attachments.computeIfAbsent(key, id -> of(tree().topLevel(namespace)));
  }

  /** The same, for the programs that the namespace's {@code reattached} profiles match. */
  Attachments topAttachments(LoadedProfile profile, List<LoadedProfile> reattached) {
    return attachments.computeIfAbsent(
        profile.namespace(),
        unused -> new Attachments(tree().topLevel(profile.namespace()), of(reattached), budget()));
  }

  private Attachments of(List<LoadedProfile> profiles) {
    return new Attachments(profiles, budget());
  }

  private WorkBudget budget() {
    return WorkBudget.forAnalysis(limits, "the attachments");
  }
}
