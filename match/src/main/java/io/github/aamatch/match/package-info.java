/** Loaded policy, its decisions, and the automata behind them. */
@NullMarked
package io.github.aamatch.match;

import org.jspecify.annotations.NullMarked;
