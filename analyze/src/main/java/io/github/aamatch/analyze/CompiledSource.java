package io.github.aamatch.analyze;

import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.match.stream.Dialect;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.pack.input.PackedAccess;
import io.github.aamatch.rules.Abi;
import io.github.aamatch.rules.ProfileSet;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A file of compiled policy. */
final class CompiledSource extends PolicySource {
  private final CompiledPolicy file;
  private final Limits limits;

  /** Null until it is asked for, since finding the names takes reading the whole file. */
  private volatile @Nullable List<ProfileName> profiles;

  CompiledSource(CompiledPolicy file, Limits limits) {
    super(file.name());
    this.file = file;
    this.limits = limits;
  }

  @Override
  public List<ProfileName> profiles() {
    List<ProfileName> names = profiles;
    if (names == null) {
      try {
        names = PackedStream.readInPlace(PackedAccess.BYTES.of(file), Dialect.ANY, limits).names();
      } catch (MalformedPolicyException e) {
        names = List.of();
      }
      profiles = names;
    }
    return names;
  }

  @Override
  public boolean isForcedComplain() {
    return false;
  }

  @Override
  public Optional<Abi> abi() {
    return Optional.empty();
  }

  @Override
  public Optional<ProfileSet> rules() {
    return Optional.empty();
  }

  @Override
  public CompiledPolicy compile(PolicyCompiler compiler) {
    return file;
  }

  @Override
  PolicySource heads() {
    return this;
  }

  @Override
  boolean isCopyOf(PolicySource other) {
    return other instanceof CompiledSource that
        && Arrays.equals(PackedAccess.BYTES.of(file), PackedAccess.BYTES.of(that.file));
  }
}
