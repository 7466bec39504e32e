/** From globs and patterns to a minimal automaton, and from that to the kernel's tables. */
@NullMarked
package io.github.aamatch.pack.automata;

import org.jspecify.annotations.NullMarked;
