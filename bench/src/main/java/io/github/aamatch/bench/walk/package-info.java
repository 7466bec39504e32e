/** The table walkers beside the kernel's C engine. */
@NullMarked
package io.github.aamatch.bench.walk;

import org.jspecify.annotations.NullMarked;
