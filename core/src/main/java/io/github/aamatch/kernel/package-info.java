/** The kernel that policy is verified, compiled and decided for. */
@NullMarked
package io.github.aamatch.kernel;

import org.jspecify.annotations.NullMarked;
