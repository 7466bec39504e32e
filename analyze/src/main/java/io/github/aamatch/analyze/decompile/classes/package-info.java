/** Reads the rules of each mediation class out of a profile's tables. */
@NullMarked
package io.github.aamatch.analyze.decompile.classes;

import org.jspecify.annotations.NullMarked;
