/** Reads, verifies, compiles and writes policy in the kernel's packed form. */
@NullMarked
package io.github.aamatch.pack;

import org.jspecify.annotations.NullMarked;
