/** Draws transitions between profiles, and automata. */
@NullMarked
package io.github.aamatch.analyze.graph;

import org.jspecify.annotations.NullMarked;
