package io.github.aamatch.core;

/** Compiled policy, or another binary record, that the kernel would refuse. */
public final class MalformedPolicyException extends PolicyException {
  private static final long serialVersionUID = 1L;

  private final long offset;
  private final String reason;
  private final Errno errno;

  /** Creates a refusal with {@link Errno#EPROTO}, the kernel's answer to most faults. */
  public MalformedPolicyException(long offset, String reason) {
    this(offset, reason, Errno.EPROTO);
  }

  /** Creates a refusal of the bytes at {@code offset}. */
  public MalformedPolicyException(long offset, String reason, Errno errno) {
    super("offset " + offset + ": " + reason);
    this.offset = offset;
    this.reason = reason;
    this.errno = errno;
  }

  /** Returns where the fault is, in bytes from the start of the decompressed input. */
  public long offset() {
    return offset;
  }

  /** Returns the message without the offset. The wording may change between releases. */
  public String reason() {
    return reason;
  }

  /** Returns the error that the kernel would return. */
  public Errno errno() {
    return errno;
  }
}
