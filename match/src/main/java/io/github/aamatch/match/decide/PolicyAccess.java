package io.github.aamatch.match.decide;

import io.github.aamatch.core.internal.Accessor;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.ProfileView;
import io.github.aamatch.match.stream.PackedStream;
import java.util.List;
import java.util.function.Function;

/** What a {@link Policy} does not export. */
public final class PolicyAccess {
  public static final Accessor<Policy, Decider> DECIDER = new Accessor<>();

  /** Takes a decider that descends from some policy's, so that the class is initialised. */
  public static final Accessor<Decider, Policy> POLICY = new Accessor<>();

  /** Gives the profiles of streams, for a policy's kernel, without loading them. */
  public static final Accessor<Policy, Function<List<PackedStream>, List<ProfileView>>> VIEWS =
      new Accessor<>();

  private PolicyAccess() {}
}
