/** Reads and writes the kernel's packed stream. Not API. */
@NullMarked
package io.github.aamatch.match.stream;

import org.jspecify.annotations.NullMarked;
