package io.github.aamatch.pack;

import io.github.aamatch.core.Errno;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.ProfileView;
import io.github.aamatch.match.TableFault;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.decide.PolicyAccess;
import io.github.aamatch.match.stream.Dialect;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.match.table.FaultList;
import io.github.aamatch.pack.input.Content;
import io.github.aamatch.pack.input.FileNode;
import io.github.aamatch.pack.input.Inputs;
import io.github.aamatch.pack.input.PackedAccess;
import io.github.aamatch.pack.input.Unpacker;
import io.github.aamatch.pack.input.ZstdPolicy;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/**
 * Policy in the kernel's packed form, from any compiler: one file, or all the compiled files of a
 * directory or archive. It is not checked until it is verified or loaded. Immutable.
 *
 * <pre>{@code
 * Policy policy = CompiledPolicy.read(Path.of("web.bin")).load(Kernel.linux("6.12"));
 * }</pre>
 *
 * <p>Compressed policy, xz, bzip2, zip and .deb files need optional libraries (zstd-jni, xz,
 * commons-compress). Without the one that an input needs, a {@link PolicyException} names it.
 */
public final class CompiledPolicy {
  static {
    PackedAccess.BYTES.define(CompiledPolicy::packed);
  }

  private final String name;

  /** One file's bytes, which may be compressed policy; empty if there are {@link #parts}. */
  private final byte[] data;

  private final List<CompiledPolicy> parts;
  private final Limits limits;

  /** Takes over {@code data}. */
  CompiledPolicy(String name, byte[] data, List<CompiledPolicy> parts, Limits limits) {
    this.name = name;
    this.data = data;
    this.parts = List.copyOf(parts);
    this.limits = limits;
  }

  /**
   * Reads a packed file, a compressed one, a tar, zip or .deb file, or a directory. In the last
   * four, whatever is not compiled policy is passed over. For text too, and to hear of what is
   * passed over, use {@code PolicyReader} in aamatch-analyze.
   *
   * @throws PolicyException if a directory or archive holds none, or the input is past a limit
   */
  public static CompiledPolicy read(Path path) throws IOException {
    return read(path, Limits.defaults());
  }

  /** Like {@link #read(Path)}, within other limits. */
  public static CompiledPolicy read(Path path, Limits limits) throws IOException {
    Unpacker unpacker = new Unpacker(limits, false, warning -> {});
    return collect(unpacker, unpacker.open(path), limits);
  }

  /** Like {@link #read(Path)}, from memory. {@code name} is for messages. */
  public static CompiledPolicy of(String name, byte[] data) {
    return of(name, data, Limits.defaults());
  }

  /** Like {@link #of(String, byte[])}, within other limits. */
  public static CompiledPolicy of(String name, byte[] data, Limits limits) {
    if (PackedStream.looksPacked(data) && data.length <= limits.get(Limit.FILE_BYTES)) {
      return new CompiledPolicy(name, data.clone(), List.of(), limits); // one copy, not two
    }
    Unpacker unpacker = new Unpacker(limits, false, warning -> {});
    try {
      return collect(unpacker, unpacker.open(name, new ByteArrayInputStream(data)), limits);
    } catch (IOException e) {
      throw new PolicyException(String.valueOf(e.getMessage()), e);
    }
  }

  /**
   * Joins policies, which are loaded in this order.
   *
   * @throws PolicyException if there are none
   */
  public static CompiledPolicy of(String name, List<CompiledPolicy> policies) {
    List<CompiledPolicy> files = new ArrayList<>();
    for (CompiledPolicy policy : policies) {
      files.addAll(policy.files());
    }
    if (files.isEmpty()) {
      throw new PolicyException(Bytes.printable(name) + ": holds no compiled policy");
    }
    CompiledPolicy first = files.get(0);
    return files.size() == 1 ? first : new CompiledPolicy(name, new byte[0], files, first.limits);
  }

  private static CompiledPolicy collect(Unpacker unpacker, FileNode input, Limits limits)
      throws IOException {
    List<CompiledPolicy> files = new ArrayList<>();
    new Inputs(
            unpacker,
            limits,
            content -> content.isCompiled() || content.isWrapper(),
            file -> files.add(new CompiledPolicy(file.name(), file.bytes(), List.of(), limits)))
        .read(input);
    return of(input.name(), files);
  }

  /** Returns the file's name; for an entry of an archive, {@code archive!entry}. */
  public String name() {
    return name;
  }

  /** Returns each file on its own; for a single file, itself. */
  public List<CompiledPolicy> files() {
    return parts.isEmpty() ? List.of(this) : parts;
  }

  /** Tells whether {@code kernel} would load all of this, and if not, why. */
  public Verdict verify(Kernel kernel) {
    List<String> warnings = new ArrayList<>();
    try {
      loadAll(
          Decider.empty(kernel, limits),
          (loaded, file) -> {
            if (file.isCompressed() && !kernel.has("policy/compressed_load")) {
              warnings.add("kernel " + kernel + " needs its loader to decompress this first");
            }
            return loaded.load("", file.packed(), true, warnings::add);
          });
      return new Verdict(null, warnings);
    } catch (MalformedPolicyException refusal) {
      return new Verdict(refusal, warnings);
    }
  }

  /**
   * Lists what is wrong with the tables of each profile, going on where {@code kernel} would stop.
   * The list is empty if {@link #verify} is ok. A fault in the stream around the tables ends the
   * list for its file. With several files, each reason begins with its file's name.
   *
   * @param most the greatest number of faults to list, 1 or more
   */
  public List<TableFault> faults(Kernel kernel, int most) {
    List<TableFault> all = new ArrayList<>();
    for (CompiledPolicy file : files()) {
      String prefix = parts.isEmpty() ? "" : Bytes.printable(file.name) + ": ";
      Consumer<FaultList> reader =
          faults -> PackedStream.read(file.packed(), Dialect.of(kernel), limits, faults);
      all.addAll(FaultList.collect(most - all.size(), prefix, reader));
      if (all.size() == most) {
        break;
      }
    }
    // Sound streams may still not load, as where a hat has no parent.
    return all.isEmpty() ? FaultList.collect(most, "", faults -> load(kernel)) : List.copyOf(all);
  }

  /**
   * Returns what each profile and hat holds, in the order of the files. The policy may be for any
   * known kernel, and need not load as a whole. Permissions are read as the {@linkplain
   * Kernel#byDefault default kernel} reads them.
   *
   * @throws MalformedPolicyException if no kernel can read one of its files
   */
  public List<ProfileView> inspect() {
    List<PackedStream> streams = new ArrayList<>();
    for (CompiledPolicy file : files()) {
      try {
        streams.add(PackedStream.readInPlace(file.packed(), Dialect.ANY, limits));
      } catch (MalformedPolicyException e) {
        throw parts.isEmpty() ? e : file.named(e);
      }
    }
    return PolicyAccess.VIEWS.of(Policy.empty(Kernel.byDefault())).apply(streams);
  }

  private MalformedPolicyException named(MalformedPolicyException e) {
    return new MalformedPolicyException(
        e.offset(), Bytes.printable(name) + ": " + e.reason(), e.errno());
  }

  /**
   * Returns {@code kernel} with this policy loaded.
   *
   * @throws MalformedPolicyException if it would refuse
   */
  public Policy load(Kernel kernel) {
    return loadInto(Policy.empty(kernel, limits));
  }

  /** Like {@link #load}, beside or in place of what {@code policy} has loaded. */
  public Policy loadInto(Policy policy) {
    return PolicyAccess.POLICY.of(
        loadAll(
            PolicyAccess.DECIDER.of(policy),
            (loaded, file) -> loaded.replaceInPlace(file.packed())));
  }

  /** A file whose hats have their parent in a later file is loaded after the others. */
  private <T> T loadAll(T empty, BiFunction<T, CompiledPolicy, T> loader) {
    if (parts.isEmpty()) {
      return loadOne(empty, loader);
    }
    T loaded = empty;
    for (List<CompiledPolicy> pending = parts; !pending.isEmpty(); ) {
      List<CompiledPolicy> orphans = new ArrayList<>();
      for (CompiledPolicy file : pending) {
        try {
          loaded = file.loadOne(loaded, loader);
        } catch (MalformedPolicyException e) {
          orphans.add(file);
          if (e.errno() != Errno.ENOENT || orphans.size() == pending.size()) {
            throw file.named(e);
          }
        }
      }
      pending = orphans;
    }
    return loaded;
  }

  private <T> T loadOne(T loaded, BiFunction<T, CompiledPolicy, T> loader) {
    try {
      return loader.apply(loaded, this);
    } catch (LimitExceededException e) {
      String subject = e.subject().startsWith(name) ? e.subject() : name + ": " + e.subject();
      throw new LimitExceededException(e.limit(), e.value(), subject);
    }
  }

  private boolean isCompressed() {
    return Content.of(data) == Content.ZSTD_POLICY;
  }

  /** The result may be {@link #data} itself. */
  private byte[] packed() {
    if (!parts.isEmpty()) {
      throw new IllegalStateException(name + " is " + parts.size() + " files; use files()");
    }
    return isCompressed() ? ZstdPolicy.decompress(name, data, limits) : data;
  }

  /**
   * Returns the uncompressed stream, as it is written to the kernel.
   *
   * @throws IllegalStateException if this is several {@link #files}
   * @throws MalformedPolicyException if it is compressed and damaged
   */
  public byte[] toBytes() {
    return packed().clone();
  }

  /** Like {@link #toBytes}, in the compressed form of apparmor_parser, at a zstd level. */
  public byte[] toZstd(int level) {
    byte[] packed = packed();
    return packed.length == 0 ? new byte[0] : ZstdPolicy.compress(packed, level);
  }

  @Override
  public String toString() {
    return name;
  }
}
