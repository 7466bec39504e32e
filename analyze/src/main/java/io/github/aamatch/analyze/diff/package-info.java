/** Compares compiled profiles. */
@NullMarked
package io.github.aamatch.analyze.diff;

import org.jspecify.annotations.NullMarked;
