package io.github.aamatch.match.profile;

import io.github.aamatch.kernel.Kernel;

/**
 * The two ways in which kernels read and apply policy. Linux 6.2 reworked the loader when it gained
 * permission tables, so that feature tells which of the two a feature tree is closer to.
 */
public enum Generation {
  LINUX_6_1,
  LINUX_6_12;

  public static Generation of(Kernel kernel) {
    return kernel.has("policy/permstable32") ? LINUX_6_12 : LINUX_6_1;
  }
}
