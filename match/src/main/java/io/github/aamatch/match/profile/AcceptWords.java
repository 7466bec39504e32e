package io.github.aamatch.match.profile;

import io.github.aamatch.core.internal.Access;

/**
 * Decodes legacy accept words, as Linux does in {@code compute_fperms} and {@code compute_perms}.
 * Each word has two halves of 14 bits. In a file table the low half is for the owner and the high
 * half for others; in the table of other classes the high half extends the low. A half of the first
 * word is 7 permission bits, then 7 exec bits; a half of the second is 7 audit bits, then 7 quiet
 * bits.
 */
public final class AcceptWords {
  /** In Ubuntu's kernels, the bit of an accept word that grants {@link Access#CONTINUE}. */
  static final int CONTINUE = 0x10000000;

  private static final int FIELD = 0x7f;
  private static final int FIELD_BITS = 7;
  private static final int HALF_BITS = 14;
  private static final int CHANGE_PROFILE = 0x80000000;
  private static final int ON_EXEC = 0x40000000;

  /** What each of the 7 bits of a file field grants. */
  private static final int[] FILE_BITS = {
    Access.EXEC,
    Access.WRITE
        | Access.SETATTR
        | Access.CREATE
        | Access.DELETE
        | Access.CHMOD
        | Access.CHOWN
        | Access.OPEN,
    Access.READ | Access.GETATTR | Access.OPEN,
    Access.APPEND,
    Access.LINK,
    Access.LOCK,
    Access.MMAP_EXEC
  };

  /** What each value of a file field grants. */
  private static final int[] FILE_MASKS = spreadAll(FILE_BITS);

  /** What each bit of the high half's field grants outside files. */
  private static final int[] HIGH_BITS = {
    Access.SETATTR,
    Access.GETATTR,
    Access.ACCEPT,
    Access.BIND,
    Access.LISTEN,
    Access.SETOPT,
    Access.GETOPT
  };

  /** What each exec bit grants outside files, where the kernel reads them at all. */
  private static final int[] EXEC_BITS = {
    Access.RENAME,
    Access.SETCRED,
    Access.GETCRED,
    Access.CHMOD,
    Access.CHOWN,
    Access.CHGRP,
    Access.LOCK
  };

  private AcceptWords() {}

  private static int spread(int field, int[] meanings) {
    int mask = 0;
    for (int rest = field & FIELD; rest != 0; rest &= rest - 1) {
      mask |= meanings[Integer.numberOfTrailingZeros(rest)];
    }
    return mask;
  }

  private static int[] spreadAll(int[] meanings) {
    int[] masks = new int[FIELD + 1];
    for (int field = 0; field <= FIELD; field++) {
      masks[field] = spread(field, meanings);
    }
    return masks;
  }

  /** The kernel grants getattr in every state, whatever the words say. */
  private static int fileAllow(int accept, boolean owner) {
    // Both change bits sit one place higher in the word than in a mask.
    int changes = (accept & (CHANGE_PROFILE | ON_EXEC)) >>> 1;
    return FILE_MASKS[(accept >>> (owner ? 0 : HALF_BITS)) & FIELD] | Access.GETATTR | changes;
  }

  public static Perms file(int accept, int accept2, boolean owner) {
    int shift = owner ? 0 : HALF_BITS;
    return Perms.of(
        fileAllow(accept, owner),
        spread(accept2 >>> shift, FILE_BITS),
        spread(accept2 >>> (shift + FIELD_BITS), FILE_BITS),
        exec(accept, owner));
  }

  /** The exec bits are three flags, then a number: 1 to 3 for ux, px and cx, 4 and up for names. */
  static int exec(int accept, boolean owner) {
    int bits = accept >>> ((owner ? 0 : HALF_BITS) + FIELD_BITS);
    int flags =
        ((bits & 1) != 0 ? ExecIndex.UNCONFINED : 0)
            | ((bits & 2) != 0 ? ExecIndex.UNSAFE : 0)
            | ((bits & 4) != 0 ? ExecIndex.INHERIT : 0);
    int number = (bits >>> 3) & 0xf;
    return switch (number) {
      case 0 -> flags;
      case 1 -> flags | ExecIndex.UNCONFINED;
      case 2 -> flags | ExecIndex.BY_ATTACHMENT;
      case 3 -> flags | ExecIndex.BY_ATTACHMENT | ExecIndex.CHILD;
      default -> flags | ExecIndex.BY_TABLE | (number - 4);
    };
  }

  /**
   * Decodes the words of the classes other than files.
   *
   * @param execBits whether the exec bits are permissions; if not, lock is granted in every state
   */
  public static Perms other(int accept, int accept2, boolean execBits) {
    int top = accept & CHANGE_PROFILE;
    int allow = (accept & FIELD) | top | spread(accept >>> HALF_BITS, HIGH_BITS);
    int audit = (accept2 & FIELD) | spread(accept2 >>> HALF_BITS, HIGH_BITS);
    int quiet = (accept2 >>> FIELD_BITS) & FIELD;
    quiet |= spread(accept2 >>> (HALF_BITS + FIELD_BITS), HIGH_BITS);
    if (execBits) {
      allow |= spread(accept >>> FIELD_BITS, EXEC_BITS);
      quiet |= spread(accept >>> (HALF_BITS + FIELD_BITS), EXEC_BITS);
    } else {
      allow |= Access.LOCK;
    }
    return Perms.of(allow, audit, quiet, 0);
  }

  /** Returns the bits of a first word that {@link #other} decodes to these permissions. */
  public static int encodeOther(int mask) {
    int word = mask & FIELD;
    for (int bit = 0; bit < HIGH_BITS.length; bit++) {
      word |= (mask & HIGH_BITS[bit]) == 0 ? 0 : 1 << (HALF_BITS + bit);
    }
    return word;
  }

  static Perms attachment(int accept) {
    return Perms.of(accept & (FIELD | CHANGE_PROFILE), 0, 0, 0);
  }
}
